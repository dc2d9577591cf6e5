//! How much work a descent to the view may take, and telling early that it would take more.

/// Counts the pieces that are tried. The limit is reached only by a deep zoom with maps that barely contract.
#[derive(Debug, Default)]
pub(super) struct DescentBudget {
    tried: u64,
    /// The count, and the halvings that were left, when the pace was last taken.
    last_mark: Option<(u64, f64)>,
}

impl DescentBudget {
    pub const MAX_TRIED: u64 = 200_000_000;

    /// The pace is taken over this many tries.
    const STRETCH: u64 = 2_000_000;

    /// A forecast may be this many times too long.
    const DOUBT: f64 = 1.25;

    pub fn spend(&mut self, tries: usize) {
        self.tried += tries as u64;
    }

    /// `halvings_left` says how often pieces must yet halve in size, if the descent has a steady pace.
    pub fn can_finish(&mut self, halvings_left: impl FnOnce() -> Option<f64>) -> bool {
        let is_due = self.tried >= self.last_mark.map_or(0, |(tried, _)| tried) + Self::STRETCH;
        let mut forecast = 0.0;
        if is_due
            && let Some(left) = halvings_left()
            && let Some((tried, left_before)) = self.last_mark.replace((self.tried, left))
            && left < left_before
        {
            forecast = (self.tried - tried) as f64 / (left_before - left) * left.max(0.0);
        }
        self.tried as f64 + forecast / Self::DOUBT <= Self::MAX_TRIED as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The tries after which a descent of 20 halvings that needs `total` is refused, if it is.
    fn refused_after(total: u64, is_steady: bool) -> Option<u64> {
        let mut budget = DescentBudget::default();
        (0..=total).step_by(50_000).skip(1).find(|&tried| {
            budget.spend(50_000);
            !budget.can_finish(|| is_steady.then(|| 20.0 * (1.0 - tried as f64 / total as f64)))
        })
    }

    #[test]
    fn a_steady_descent_that_is_too_long_is_refused_near_its_start() {
        assert_eq!(refused_after(300_000_000, true), Some(4_000_000));
        assert_eq!(refused_after(300_000_000, false), Some(200_050_000));
        assert_eq!(refused_after(200_000_000, true), None);
    }
}
