use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// The value, with its uncertainty, is inside the limits.
    Pass,
    /// The value, with its uncertainty, is outside.
    Fail,
    /// The uncertainty straddles a limit, or a test did not finish.
    Inconclusive,
    /// The panel lacks the feature, or the rig lacks the part.
    NotRun,
}

impl Verdict {
    /// Of several runs. It is a pass only if there is at least one, and each has passed.
    pub fn worst(verdicts: impl IntoIterator<Item = Self>) -> Self {
        let mut worst = None;
        for verdict in verdicts {
            match verdict {
                Self::Fail => return Self::Fail,
                Self::Inconclusive | Self::NotRun => worst = Some(Self::Inconclusive),
                Self::Pass => worst = worst.or(Some(Self::Pass)),
            }
        }
        worst.unwrap_or(Self::Inconclusive)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Inconclusive => "inconclusive",
            Self::NotRun => "not-run",
        })
    }
}

/// What a verdict speaks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scope {
    /// Nobody looked at the picture.
    Electrical,
    /// Somebody judged the picture too.
    Visual,
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Electrical => "electrical",
            Self::Visual => "visual",
        })
    }
}

/// How one value stands against its limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    Pass,
    Fail,
    Inconclusive,
    /// Not inside a limit that is only assumed.
    Warning,
    /// Reported, with nothing to judge it by.
    Unjudged,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Inconclusive => "inconclusive",
            Self::Warning => "warning",
            Self::Unjudged => "not judged",
        })
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::Verdict::{self, *};

    #[rstest]
    #[case(&[], Inconclusive)]
    #[case(&[Pass, Pass], Pass)]
    #[case(&[NotRun, Pass], Inconclusive)]
    #[case(&[Pass, Inconclusive, Pass], Inconclusive)]
    #[case(&[Inconclusive, Fail, Pass], Fail)]
    fn the_worst_of_several_runs(#[case] verdicts: &[Verdict], #[case] worst: Verdict) {
        assert_eq!(Verdict::worst(verdicts.iter().copied()), worst);
    }
}
