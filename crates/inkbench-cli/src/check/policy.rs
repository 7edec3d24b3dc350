//! The arguments that say how traffic is judged.

use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValuesParser;
use inkbench_check::{PictureFolder, Policy, RULES, Waiver};
use inkbench_input::InputError;
use inkbench_measure::Verdict;
use inkbench_panel::{Image, Panel};
use inkbench_procedures::Outputs;
use inkbench_procedures::check::Checked;

use crate::traffic::Traffic;

#[derive(Args)]
pub struct PolicyArgs {
    /// Fail if the traffic differs from this trace, golden, snapshot or capture
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,

    /// Fail unless the last refresh shows this picture
    #[arg(long, value_name = "PNG")]
    image: Option<PathBuf>,

    /// Fail unless every refresh matches its picture in this folder. The first passing run stores
    /// the pictures
    #[arg(long, value_name = "DIR")]
    pictures: Option<PathBuf>,

    /// Waive one rule for one command, such as `busy-command:02:the vendor powers off early`; may be repeated
    #[arg(long, value_name = "RULE:COMMAND:REASON")]
    waive: Vec<Waiver>,

    /// Ignore this rule's findings (`inkbench list rules`); may be repeated
    #[arg(
        long,
        value_name = "RULE",
        value_delimiter = ',',
        hide_possible_values = true
    )]
    #[arg(value_parser = PossibleValuesParser::new(rule_ids()))]
    allow: Vec<String>,

    /// Treat warnings as errors: give `warnings` for all of them, or one rule's id; may be repeated
    #[arg(
        long,
        value_name = "WHAT",
        value_delimiter = ',',
        hide_possible_values = true
    )]
    #[arg(value_parser = PossibleValuesParser::new([Policy::WARNINGS].into_iter().chain(rule_ids())))]
    deny: Vec<String>,
}

fn rule_ids() -> impl Iterator<Item = &'static str> {
    RULES.iter().map(|rule| rule.id)
}

impl PolicyArgs {
    pub fn needs_a_panel(&self) -> bool {
        self.baseline.is_some() || self.image.is_some() || self.pictures.is_some()
    }

    /// Fills an empty folder of pictures from traffic that passed.
    pub fn store_pictures(&self, checked: &Checked) -> Result<(), InputError> {
        if let Some(folder) = self.pictures.clone().map(PictureFolder)
            && checked.run.verdict() == Verdict::Pass
            && folder.read(&checked.panel)?.is_none()
        {
            crate::output::tell(folder.fill(&checked.traffic.trace, &checked.panel)?);
        }
        Ok(())
    }

    pub fn outputs(&self) -> Outputs {
        Outputs::default().sparing(self.baseline.iter().chain(&self.image))
    }

    /// `traffic` says how to read a baseline that is a capture.
    pub fn policy(&self, panel: Option<&Panel>, traffic: &Traffic) -> Result<Policy, InputError> {
        let baseline = |(file, panel)| traffic.read_other(file, panel);
        let image = |(file, panel)| Image::expected(file, panel);
        Ok(Policy {
            allowed: self.allow.clone(),
            denied: self.deny.clone(),
            waivers: self.waive.clone(),
            pictures: (self.pictures.clone().zip(panel))
                .map(|(folder, panel)| PictureFolder(folder).read(panel))
                .transpose()?
                .flatten(),
            no_panel: false,
            baseline: self
                .baseline
                .as_deref()
                .zip(panel)
                .map(baseline)
                .transpose()?,
            image: self.image.as_deref().zip(panel).map(image).transpose()?,
        })
    }
}
