//! Counting where points went.

/// What became of the points of a sampling method, in one window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub(crate) struct SampleCounts {
    /// Points that landed in the window; for a set method, bins of the set.
    pub plotted: u64,
    pub outside: u64,
    /// How often a walker blew up and began again.
    pub restarted: u64,
}

impl std::ops::Add for SampleCounts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            plotted: self.plotted + other.plotted,
            outside: self.outside + other.outside,
            restarted: self.restarted + other.restarted,
        }
    }
}
