//! `inkbench show`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use inkbench_input::{InputError, printable};
use inkbench_measure::Unit;
use inkbench_panel::{Activity, Image, Panel, Pattern, Picture};
use inkbench_procedures::Outputs;
use inkbench_procedures::inspection::real_waveform;
use inkbench_procedures::show::show;
use inkbench_rig::Contact;
use serde_json::json;

use crate::exit::{Exit, Failure};
use crate::output::{self, Format, JSON_FORMAT};
use crate::progress::{Detail, Progress};
use crate::rig::RigArgs;
use crate::summary::simulated_mark;

#[derive(clap::Args)]
pub struct Args {
    /// The picture to show. It is rotated and shrunk to fit, and its greys are dithered [default: a pattern]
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
    /// Rotate the PNG anticlockwise by this angle [default: 90 if it lies across the panel]
    #[arg(long, value_name = "DEGREES", requires = "png")]
    #[arg(value_parser = PossibleValuesParser::new(["0", "90", "180", "270"]).try_map(|text| text.parse::<u16>()))]
    rotate: Option<u16>,
    /// Also save the picture, as sent to the panel, in this file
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

pub fn run(args: Args, format: Format) -> Result<Exit, Failure> {
    let site = (args.rig).site(&args.panel, None, Outputs::default().sparing(&args.png))?;
    let waveform = real_waveform(&site.panel)?;
    let (name, picture) = args.picture(&site.panel)?;
    if let Some(path) = &args.save {
        site.outputs.file(path)?;
        output::save(path, &picture.to_png())?;
    }
    let (id, simulated) = (&site.panel.id, site.rig.is_simulated());
    output::tell(format_args!("drawing with {}", waveform.note));
    let run = show(
        &site,
        &picture,
        waveform,
        &mut Progress::new(&site, Detail::Notices),
    )?;
    if let Some(failure) = [Contact::TEST, "show"]
        .into_iter()
        .find_map(|id| Failure::of(&run, id))
    {
        return Err(failure);
    }
    let mut periods = run.results.iter().flat_map(|result| &result.evidence.busy);
    let refresh = periods.rfind(|period| period.activity == Activity::Refresh.name());
    let refresh_ms = refresh.map(|period| period.duration_ms);
    if format == Format::Json {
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
    Ok(run.ending().into())
}
