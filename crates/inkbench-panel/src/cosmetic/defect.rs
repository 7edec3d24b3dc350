//! What an inspector can find on a panel.

use std::fmt;

/// A size or a place on the glass. It is whole, so that no rounding moves a value across a limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Micrometres(pub u32);

impl Micrometres {
    /// To the nearest one. The error is the cause.
    pub fn from_millimetres(millimetres: f64) -> Result<Self, String> {
        match (0.0..=1000.0).contains(&millimetres) {
            true => Ok(Self((millimetres * 1e3).round() as u32)),
            false => Err(format!("{millimetres} mm is not between 0 and 1000 mm")),
        }
    }
}

/// In millimetres, without the unit.
impl fmt::Display for Micrometres {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f64::from(self.0) / 1e3).fmt(f)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum DefectKind {
    Spot,
    Line,
    /// Damage to the protective sheet.
    Scratch,
    Bubble,
    Warp,
    WrongImage,
    NoImage,
    Crack,
    /// Anything else for which the inspector rejects the panel.
    Reject,
}

impl DefectKind {
    pub const ALL: [Self; 9] = [
        Self::Spot,
        Self::Line,
        Self::Scratch,
        Self::Bubble,
        Self::Warp,
        Self::WrongImage,
        Self::NoImage,
        Self::Crack,
        Self::Reject,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Spot => "spot",
            Self::Line => "line",
            Self::Scratch => "scratch",
            Self::Bubble => "bubble",
            Self::Warp => "warp",
            Self::WrongImage => "wrong-image",
            Self::NoImage => "no-image",
            Self::Crack => "crack",
            Self::Reject => "reject",
        }
    }

    /// Whether it is a matter of size. The others fail any panel.
    pub fn is_cosmetic(self) -> bool {
        !matches!(
            self,
            Self::WrongImage | Self::NoImage | Self::Crack | Self::Reject
        )
    }

    pub(crate) fn is_in_the_picture(self) -> bool {
        matches!(self, Self::Spot | Self::Line)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Defect {
    pub kind: DefectKind,
    length: Micrometres,
    width: Micrometres,
    /// Of its centre, from any one corner.
    pub place: Option<[Micrometres; 2]>,
}

impl Defect {
    /// The two sides come in any order.
    pub fn new(
        kind: DefectKind,
        [a, b]: [Micrometres; 2],
        place: Option<[Micrometres; 2]>,
    ) -> Self {
        Self {
            kind,
            length: a.max(b),
            width: a.min(b),
            place,
        }
    }

    /// One of a kind that has no size.
    pub fn plain(kind: DefectKind) -> Self {
        Self::new(kind, [Micrometres(0); 2], None)
    }

    pub fn length(&self) -> Micrometres {
        self.length
    }

    pub fn width(&self) -> Micrometres {
        self.width
    }
}

/// Such as `spot 0.3 × 0.25 mm at 12, 40`.
impl fmt::Display for Defect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.kind.name())?;
        match (self.length, self.width) {
            (Micrometres(0), _) => {}
            (length, width) if length == width => write!(f, " {length} mm")?,
            (length, width) => write!(f, " {length} × {width} mm")?,
        }
        match self.place {
            Some([x, y]) => write!(f, " at {x}, {y}"),
            None => Ok(()),
        }
    }
}
