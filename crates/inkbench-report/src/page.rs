//! What the templates of every page share.

use std::fmt::Display;

use askama::Template;
use base64::Engine;
use inkbench_measure::{AcBasis, AcRow, Finding, NamedPicture, Unit};

use crate::Table;
use crate::plot::Plot;

/// A verdict, a status or a severity as a sign and a word, so that colour is never needed.
#[derive(Template)]
#[template(
    ext = "html",
    source = r#"<span class="badge {{ self.class() }}">{{ self.sign() }}&nbsp;{{ word }}</span>"#
)]
pub struct Badge {
    word: String,
}

impl Badge {
    pub fn of(judgement: impl Display) -> Self {
        Self {
            word: judgement.to_string().replace('-', " "),
        }
    }

    pub fn class(&self) -> &'static str {
        match self.word.as_str() {
            "pass" | "accept" | "good" => "good",
            "fail" | "error" | "reject" | "bad" => "bad",
            "inconclusive" | "warning" | "open" | "unresolved" => "doubt",
            _ => "none",
        }
    }

    fn sign(&self) -> char {
        match self.word.as_str() {
            "pass" | "accept" | "good" => '✓',
            "fail" | "error" | "reject" | "bad" => '✕',
            "inconclusive" | "open" | "unresolved" => '?',
            "warning" => '!',
            _ => '–',
        }
    }
}

/// A section of a page.
#[derive(Template)]
#[template(path = "part.html")]
pub struct Part {
    pub title: String,
    pub plot: Option<Plot>,
    pub table: Option<Table>,
    pub sentences: Vec<String>,
}

impl Part {
    pub fn is_empty(&self) -> bool {
        self.plot.is_none() && self.table.is_none() && self.sentences.is_empty()
    }
}

#[derive(Template)]
#[template(path = "ac_table.html")]
pub struct AcTable<'a> {
    pub rows: &'a [AcRow],
}

impl AcTable<'_> {
    fn value(row: &AcRow) -> String {
        let show = |ns| Unit::Nanoseconds.show(ns);
        match (row.value_ns, row.uncertainty_ns.filter(|ns| *ns > 0.0)) {
            (Some(ns), Some(within)) => format!("{} ± {}", Unit::None.show(ns), show(within)),
            (Some(ns), None) => show(ns),
            (None, _) => "–".to_owned(),
        }
    }
}

pub fn basis(row: &AcRow) -> &'static str {
    match row.basis {
        AcBasis::Stressed => "stressed",
        AcBasis::Met => "met",
        AcBasis::Measured => "measured",
        AcBasis::NeedsAnalyser => "needs an analyser",
        AcBasis::NotExercised => "not exercised",
    }
}

/// Findings, each with the name of what it was found in.
#[derive(Template)]
#[template(path = "findings.html")]
pub struct Findings<'a> {
    pub findings: Vec<(&'a str, &'a Finding)>,
}

#[derive(PartialEq, Template)]
#[template(path = "picture.html")]
pub struct Picture<'a> {
    pub picture: &'a NamedPicture,
    /// What sent it.
    pub sender: &'a str,
}

impl Picture<'_> {
    /// `None` unless the record holds a PNG.
    fn size(&self) -> Option<(u32, u32)> {
        let bytes = base64::prelude::BASE64_STANDARD.decode(&self.picture.png_base64);
        let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes.ok()?));
        Some(decoder.read_header_info().ok()?.size())
    }
}
