//! `inkbench show`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use inkbench_input::{InputError, printable};
use inkbench_measure::{Unit, Verdict};
use inkbench_panel::{Activity, Image, Panel, Pattern, Picture};
use serde_json::json;

use crate::exit::{Exit, Failure};
use crate::output::{self, JSON_FORMAT};
use crate::rig::{self, RigArgs};
use crate::summary::simulated_mark;

#[derive(clap::Args)]
pub struct Args {
    /// The picture. It is turned and shrunk to fit, and its greys are dithered [default: a pattern]
    png: Option<PathBuf>,
    /// A panel's id (`inkbench list panels`), or the path of a panel file
    #[arg(long)]
    panel: String,
    #[command(flatten)]
    rig: RigArgs,
    /// A built-in picture
    #[arg(long, default_value = "card", conflicts_with = "png")]
    #[arg(value_parser = PossibleValuesParser::new(Pattern::ALL.map(Pattern::name)).try_map(pattern))]
    pattern: Pattern,
    /// Turn the PNG anticlockwise by this much [default: 90 if it lies across the panel]
    #[arg(long, value_name = "DEGREES", requires = "png")]
    #[arg(value_parser = PossibleValuesParser::new(["0", "90", "180", "270"]).try_map(|text| text.parse::<u16>()))]
    rotate: Option<u16>,
    /// Also save the picture as it is sent
    #[arg(long, value_name = "PNG")]
    save: Option<PathBuf>,
}

fn pattern(name: String) -> Result<Pattern, &'static str> {
    Pattern::ALL
        .into_iter()
        .find(|pattern| pattern.name() == name)
        .ok_or("no such pattern")
}

impl Args {
    fn picture(&self, panel: &Panel) -> Result<(String, Picture), InputError> {
        let Some(path) = &self.png else {
            return Ok((
                format!("the {} pattern", self.pattern.name()),
                self.pattern.draw(panel),
            ));
        };
        let image = Image::read(path)?;
        let quarters = self
            .rotate
            .map_or(image.lies_across(panel).into(), |degrees| degrees / 90);
        let image = (0..quarters).fold(image, |image, _| image.turned());
        let (width, height) = image.size();
        if (width, height) != (panel.width.into(), panel.height.into()) {
            output::tell(format_args!(
                "note: fitting {width}x{height} pixels to {}x{}",
                panel.width, panel.height
            ));
        }
        Ok((
            printable(&path.display().to_string()),
            image.fitted_to(panel),
        ))
    }
}

pub fn run(args: Args, json: bool) -> Result<Exit, Failure> {
    let panel = Panel::load(&args.panel)?;
    let waveform = crate::inspect::real_waveform(&panel)?.clone();
    let (name, picture) = args.picture(&panel)?;
    if let Some(path) = &args.save {
        crate::out_file::save(path, args.png.as_deref(), &picture.to_png())?;
    }
    let id = panel.id.clone();
    let mut station = rig::open(&args.rig.spec()?, panel)?;
    let simulated = station.facts.simulated;
    output::tell(format_args!("drawing with {}", waveform.note));
    let shown = inkbench_suite::show(&mut station.rig, &picture, &waveform);
    rig::close(station)?;

    let result = shown?;
    if result.verdict != Verdict::Pass {
        return Err(Failure::new(
            result.verdict.into(),
            result.why.unwrap_or_default(),
            result.hint,
        ));
    }
    let mut periods = result.evidence.busy.iter();
    let refresh = periods.rfind(|period| period.activity == Activity::Refresh.name());
    let refresh_ms = refresh.map(|period| period.duration_ms);
    if json {
        output::print_json(
            &json!({ "format": JSON_FORMAT, "panel": id, "simulated": simulated, "refresh_ms": refresh_ms }),
        );
    } else {
        let took =
            refresh_ms.map(|ms| format!(", which refreshed in {}", Unit::Milliseconds.show(ms)));
        output::print(format_args!(
            "Sent {name} to {id}{}{}\n",
            took.unwrap_or_default(),
            simulated_mark(simulated)
        ));
    }
    Ok(Exit::Pass)
}
