//! The panel draws, and the camera photographs it.

use std::io::Write;
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use inkbench_instruments::{Camera, CameraKind, CameraSpec, InstrumentError};
use inkbench_optics::{
    Expected, Frame, Glass, GreyReference, Inspection, Report, Setup, Shot, Stand, Target,
};
use inkbench_panel::{Ink, Panel, Picture};
use serde::Deserialize;
use serde::de::value::{Error, StrDeserializer};

use crate::{Halt, Rig, RigError};

/// Film goes on moving for a moment after BUSY ends.
const SETTLE: Duration = Duration::from_millis(500);
/// Where the panel file has none. Lines are then still found, but no size can be trusted.
const USUAL_PITCH_MM: [f32; 2] = [0.2; 2];

/// One panel's four photographs, and what they show.
pub struct Look {
    pub seed: u64,
    pub files: Vec<Vec<u8>>,
    pub report: Report,
}

pub fn inks(panel: &Panel) -> Vec<Ink> {
    [&[Ink::White, Ink::Black], panel.inks.colours()].concat()
}

/// The error says why no camera can judge this panel.
pub fn glass(panel: &Panel) -> Result<Glass, String> {
    let colours = Vec::from_iter(inks(panel).into_iter().map(Ink::rgb));
    let size = [panel.width, panel.height].map(usize::from);
    Glass::new(size, panel.pitch_mm.unwrap_or(USUAL_PITCH_MM), &colours)
        .map_err(|it| it.to_string())
}

pub fn stand(camera: Option<&CameraSpec>, earlier: Option<Setup>) -> Stand {
    let orientation = camera.and_then(|it| it.orientation.as_deref());
    let greys = camera.iter().flat_map(|it| &it.greys);
    Stand {
        orientation: orientation
            .and_then(|it| Deserialize::deserialize(StrDeserializer::<Error>::new(it)).ok()),
        greys: greys
            .map(|it| GreyReference {
                reflectance: it.percent / 100.0,
                centre: it.centre,
                radius: it.radius,
            })
            .collect(),
        earlier,
    }
}

fn decode(file: &[u8]) -> Result<Frame, RigError> {
    Frame::decode(file).map_err(|error| RigError::Camera {
        cause: error.to_string(),
        hint: "have the camera save a whole JPEG, PNG or TIFF file, and run `inkbench doctor`",
    })
}

/// Takes each file as it comes.
pub fn judge(
    target: Target,
    stand: Stand,
    files: impl IntoIterator<Item = impl AsRef<[u8]>>,
) -> Result<Report, RigError> {
    let mut inspection = Inspection::new(target, stand);
    for file in files {
        // The report has the same fault.
        let _ = inspection.add(decode(file.as_ref())?);
    }
    Ok(inspection.finish())
}

fn photograph(camera: &mut dyn Camera) -> Result<Vec<u8>, InstrumentError> {
    camera.photograph(&mut |request| drop(writeln!(std::io::stderr(), "{request}")))
}

impl Rig {
    /// Draws the four pictures, of which the last is white. Each is judged during the next refresh.
    pub fn look(&mut self) -> Result<Look, Halt> {
        self.look_after(Duration::ZERO)
    }

    /// As [`Self::look`], with black and white each left on the glass for this long first.
    pub fn look_after(&mut self, wait: Duration) -> Result<Look, Halt> {
        let panel = self.wires.panel().clone();
        let waveform = panel.waveforms.real().ok_or_else(|| {
            Halt::not_run("the panel file has no waveform that can draw a picture")
        })?;
        let steps = Vec::from_iter(panel.refresh_steps(waveform).cloned());
        let spec = self.setup().camera.clone();
        // Equal seeds of the simulator give equal runs.
        let seed = match spec.as_ref().map(|it| it.kind) {
            Some(CameraKind::Sim) => self.wires.clock().now().as_nanos() as u64,
            _ => fastrand::u64(..),
        };
        let target = Target::new(&glass(&panel).map_err(Halt::NotRun)?, seed);
        let (stand, inks, mut files) = (
            stand(spec.as_ref(), self.bench.view.clone()),
            inks(&panel),
            Vec::new(),
        );
        self.bench.camera()?;
        let report = std::thread::scope(|scope| {
            let (sender, received) = mpsc::channel();
            let judging = scope.spawn(|| judge(target.clone(), stand, received));
            for shot in Shot::ALL {
                let indices = target.picture(shot);
                let ink = |x, y| {
                    inks[usize::from(
                        indices[usize::from(y) * usize::from(panel.width) + usize::from(x)],
                    )]
                };
                self.wires.play_showing(
                    &steps,
                    Some(&Picture::from_fn(panel.width, panel.height, ink)),
                )?;
                self.wires.power_off()?;
                let is_plain = matches!(shot, Shot::Black | Shot::White);
                self.wires.nap(SETTLE + wait * u32::from(is_plain))?;
                let file = photograph(self.bench.camera()?.as_mut());
                self.wires.check_interrupt()?;
                files.push(file.map_err(RigError::from)?);
                // A judge that has stopped has its error waiting.
                let _ = sender.send(files[files.len() - 1].clone());
            }
            drop(sender);
            Ok::<_, Halt>(
                judging
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?,
            )
        })?;
        if report.setup.is_some() {
            self.bench.view.clone_from(&report.setup);
        }
        Ok(Look {
            seed,
            files,
            report,
        })
    }

    /// From now on, the glass is photographed before each refresh. `None` until a look has shown the camera the panel.
    pub fn photograph_refreshes(&mut self) -> Option<Roll> {
        let view = self.bench.view.clone()?;
        let film = Arc::new(Mutex::new(Film {
            camera: self.bench.camera.take(),
            files: Vec::new(),
        }));
        let (shared, mut is_first) = (film.clone(), true);
        self.wires.before_refresh = Some(Box::new(move || {
            if !std::mem::take(&mut is_first) {
                shared
                    .lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .expose();
            }
        }));
        Some(Roll { film, view })
    }
}

struct Film {
    camera: Option<Box<dyn Camera>>,
    files: Vec<Result<Vec<u8>, InstrumentError>>,
}

impl Film {
    /// A camera that has failed is not tried again.
    fn expose(&mut self) {
        if let Some(camera) = self
            .camera
            .as_mut()
            .filter(|_| self.files.iter().all(Result::is_ok))
        {
            self.files.push(photograph(camera.as_mut()));
        }
    }
}

/// The photographs of a driver's refreshes.
pub struct Roll {
    film: Arc<Mutex<Film>>,
    view: Setup,
}

impl Roll {
    /// Photographs the last refresh, gives the camera back, and compares each photograph with its picture.
    pub fn develop(mut self, rig: &mut Rig, pictures: &[Picture]) -> Result<Vec<Report>, RigError> {
        let mut film = self.film.lock().unwrap_or_else(PoisonError::into_inner);
        film.expose();
        (rig.wires.before_refresh, rig.bench.camera) = (None, film.camera.take());
        let panel = rig.wires.panel();
        let (inks, glass) = (
            inks(panel),
            glass(panel).map_err(|_| RigError::Lacks("camera for this panel"))?,
        );
        let compare = |(file, picture): (Result<Vec<u8>, _>, &Picture)| {
            let index = |x, y| {
                inks.iter()
                    .position(|it| *it == picture.get(x as u16, y as u16))
                    .map(|it| it as u8)
            };
            Ok(self
                .view
                .compare(&decode(&file?)?, &Expected::new(&glass, index)))
        };
        film.files.drain(..).zip(pictures).map(compare).collect()
    }
}
