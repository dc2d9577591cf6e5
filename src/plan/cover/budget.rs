//! How much work a descent to the view may take, and telling early that it would take more.

/// How far a descent has yet to go.
#[derive(Clone, Copy, Debug)]
pub(super) struct Remaining {
    /// How often pieces must yet halve in size.
    pub halvings: f64,
    /// The same, with each halving counted by the pieces that a full frontier then has.
    pub work: f64,
}

#[derive(Clone, Copy, Debug)]
struct Mark {
    tried: u64,
    log2_thinning: f64,
    remaining: Remaining,
}

/// Counts the pieces that are tried. The limit is reached only by a deep zoom with maps that barely contract.
#[derive(Debug, Default)]
pub(super) struct DescentBudget {
    tried: u64,
    /// Where the pace was last taken.
    last_mark: Option<Mark>,
}

impl DescentBudget {
    pub const MAX_TRIED: u64 = 200_000_000;

    /// The pace is taken over at least this many tries.
    const SHORTEST_STRETCH: u64 = 250_000;

    /// Only a frontier that would double this often in each halving is sure to stay full, and so to keep its pace.
    const CROWDED: f64 = 4.0;

    pub fn spend(&mut self, tries: usize) {
        self.tried += tries as u64;
    }

    /// `log2_thinning` is how often the frontier has been halved by thinning.
    pub fn can_finish(&mut self, log2_thinning: f64, remaining: impl FnOnce() -> Remaining) -> bool {
        let next = |mark: Mark| mark.tried + Self::SHORTEST_STRETCH.max(mark.tried / 2);
        let mut forecast = 0.0;
        if log2_thinning > 0.0 && self.last_mark.is_none_or(|mark| self.tried >= next(mark)) {
            let now = Mark { tried: self.tried, log2_thinning, remaining: remaining() };
            forecast =
                self.last_mark.replace(now).and_then(|before| Self::forecast(before, now)).unwrap_or(0.0);
        }
        self.tried as f64 + forecast <= Self::MAX_TRIED as f64
    }

    /// The least tries that are still to come, with room for error that shrinks as the stretch grows.
    fn forecast(before: Mark, now: Mark) -> Option<f64> {
        let (tries, work) = ((now.tried - before.tried) as f64, before.remaining.work - now.remaining.work);
        let halvings = before.remaining.halvings - now.remaining.halvings;
        let is_steady = work > 0.0 && now.log2_thinning - before.log2_thinning >= Self::CROWDED * halvings;
        let doubt = 1.25 + Self::SHORTEST_STRETCH as f64 / tries;
        is_steady.then(|| tries / work * now.remaining.work.max(0.0) / doubt)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The tries after which a descent of 20 halvings that needs `total` is refused, if it is.
    fn refused_after(total: u64, thinning_a_halving: f64) -> Option<u64> {
        let mut budget = DescentBudget::default();
        (0..=total).step_by(50_000).skip(1).find(|&tried| {
            let done = 20.0 * tried as f64 / total as f64;
            budget.spend(50_000);
            !budget.can_finish(thinning_a_halving * done, || Remaining {
                halvings: 20.0 - done,
                work: 20.0 - done,
            })
        })
    }

    #[test]
    fn a_steady_descent_that_is_too_long_is_refused_near_its_start() {
        assert_eq!(refused_after(600_000_000, 5.0), Some(300_000));
        assert!(refused_after(300_000_000, 5.0).is_some_and(|tried| tried < 5_000_000));
        assert_eq!(refused_after(600_000_000, 1.0), Some(200_050_000));
        assert_eq!(refused_after(200_000_000, 5.0), None);
    }
}
