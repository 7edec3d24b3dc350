//! Whose fault it is.

use crate::{Defect, Standing};

#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub enum Outcome {
    /// The camera was proven, and these are all the defects. Only this can be a pass.
    Judged(Vec<Defect>),
    /// Never a pass. The defects were seen in spite of the doubt, and count as their standing says.
    Inconclusive { doubt: Doubt, defects: Vec<Defect> },
    /// It says nothing about the panel.
    RigFault(RigFault),
}

impl Outcome {
    pub(crate) fn of(defects: Vec<Defect>, doubt: Option<Doubt>) -> Self {
        let is_faint = |it: &Defect| it.standing == Standing::ForAPerson;
        match doubt.or(defects.iter().any(is_faint).then_some(Doubt::FaintMark)) {
            Some(doubt) => Self::Inconclusive { doubt, defects },
            None => Self::Judged(defects),
        }
    }

    /// In the order in which the marked picture numbers them, from 1.
    pub fn defects(&self) -> &[Defect] {
        match self {
            Self::Judged(defects) | Self::Inconclusive { defects, .. } => defects,
            Self::RigFault(_) => &[],
        }
    }
}

impl From<Doubt> for Outcome {
    fn from(doubt: Doubt) -> Self {
        Self::of(Vec::new(), Some(doubt))
    }
}

impl From<RigFault> for Outcome {
    fn from(fault: RigFault) -> Self {
        Self::RigFault(fault)
    }
}

/// No panel can cause these.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum RigFault {
    #[error("the photograph is dark all over")]
    Dark,
    #[error("the camera gave the very same photograph twice")]
    Repeated,
    #[error("part of the glass is too bright for the camera")]
    Clipped,
    #[error("the panel is not wholly in the photograph")]
    OutOfView,
    #[error("the photographs are not all of one size")]
    SizeChanged,
    #[error("there was not exactly one photograph for each of the four pictures")]
    FrameCount,
}

impl RigFault {
    pub fn hint(self) -> &'static str {
        match self {
            Self::Dark => "take the cap off the lens, and switch the lamps on",
            Self::Repeated => "check that the camera takes a new photograph each time",
            Self::Clipped => {
                "shorten the exposure, or move a lamp whose reflection is on the glass"
            }
            Self::OutOfView => "move the camera back until there is 5 mm of room around the glass",
            Self::SizeChanged => "keep the camera's settings the same for all photographs",
            Self::FrameCount => "inspect the panel again",
        }
    }
}

/// Either the panel or the rig could be the cause, or the camera is not good enough to tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Doubt {
    #[error(
        "nothing changed in the photographs, so either the panel is blank or the camera does not see it"
    )]
    NothingSwitched,
    #[error(
        "the photographs do not show the picture that was sent, and either the panel or the camera may be the cause"
    )]
    PictureNotFound,
    #[error("a photograph shows the picture before or after its own")]
    OutOfStep,
    #[error("the camera, the panel or something next to it moved between photographs")]
    Moved,
    #[error("the picture is mirrored, and it is not known whether the camera mirrors it")]
    MaybeMirrored,
    #[error("either the panel is not the same way round as before, or its picture is rotated")]
    Turned,
    #[error("the photograph has fewer than 2 pixels for each of the panel's")]
    TooFewPixels,
    #[error("the photograph is out of focus")]
    Blurred,
    #[error("the photograph is too distorted to follow each line")]
    Distorted,
    #[error("white is hardly brighter than black, because of either glare or a faint picture")]
    LowContrast,
    #[error("the photograph is too noisy to show small spots")]
    Noisy,
    #[error("the camera has not shown that it sees single pixels that were drawn on purpose")]
    Unproven,
    #[error("the camera has not shown that it sees the panel's colours")]
    NoColour,
    #[error("there is a mark that is too faint for the camera to judge")]
    FaintMark,
}

impl Doubt {
    /// What would settle it.
    pub fn hint(self) -> &'static str {
        match self {
            Self::NothingSwitched | Self::PictureNotFound => {
                "inspect a good panel in the same place, and then this one again"
            }
            Self::OutOfStep => "make the camera skip its first few frames, which may be old ones",
            Self::Moved => "fix the camera and the panel firmly, and keep hands out of the view",
            Self::MaybeMirrored => {
                "turn the camera's mirroring off, or learn its orientation from a good panel"
            }
            Self::Turned => {
                "lay the panel the same way round as the others, and look at its picture yourself"
            }
            Self::TooFewPixels => "move the camera closer, or raise its resolution",
            Self::Blurred => "focus on the glass, and lock the focus",
            Self::Distorted => "lay the panel flat, and face the camera squarely to it",
            Self::LowContrast => {
                "light the panel from the sides, and shade it from the room's light"
            }
            Self::Noisy => "add light, lower the camera's gain, or move the camera closer",
            Self::Unproven => {
                "turn the camera's noise reduction off, and check its focus all over the glass"
            }
            Self::NoColour => "set the camera or the scanner to colour",
            Self::FaintMark => "look at the marked place yourself",
        }
    }

    /// Written so that a measurement that came out as NaN raises the doubt.
    pub(crate) fn unless(self, is_fine: bool) -> Result<(), Self> {
        if is_fine { Ok(()) } else { Err(self) }
    }
}
