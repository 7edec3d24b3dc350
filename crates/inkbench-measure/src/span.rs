use std::time::Duration;

/// A length of time that is known only to lie between two bounds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Span {
    pub least: Duration,
    pub most: Duration,
}

impl Span {
    pub fn exactly(time: Duration) -> Self {
        Self {
            least: time,
            most: time,
        }
    }

    pub fn middle(self) -> Duration {
        (self.least + self.most) / 2
    }

    /// Half the distance between the bounds.
    pub fn uncertainty(self) -> Duration {
        self.most.saturating_sub(self.least) / 2
    }

    /// The times that lie inside both, if any do.
    pub fn shared(self, other: Self) -> Option<Self> {
        let (least, most) = (self.least.max(other.least), self.most.min(other.most));
        (least <= most).then_some(Self { least, most })
    }
}
