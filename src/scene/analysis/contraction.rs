//! In what sense a system contracts, and how fast.

use std::collections::BinaryHeap;

use super::AliasTable;
use crate::base::error::{Error, Result, invalid};
use crate::base::random::Random;
use crate::geometry::Affine;
use crate::scene::{AffineSystem, brief};

/// The longest warm-up. Only a system within about 1e-5 of not contracting needs more.
const MAX_WARM_UP: u64 = 4_000_000;

/// The chance, for each walker, that its warm-up was too short.
const RISK: f64 = 1e-9;

/// A proof that any n maps in a row stretch no length by more than `overshoot`·`rate`ⁿ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Decay {
    /// Under 1.
    pub rate: f64,
    /// At least 1.
    pub overshoot: f64,
}

impl Decay {
    /// The fewest maps in a row that are sure to shrink lengths by `factor`.
    pub fn steps_to(self, factor: f64) -> u64 {
        // The slack keeps an exact power, such as 2⁻⁶, from being rounded a step up.
        ((factor / self.overshoot).ln() / self.rate.max(1e-300).ln() - 1e-9).ceil().max(0.0) as u64
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Contraction {
    /// Every map contracts, by this factor or more. Runs of maps may do far better.
    Each(f64, Decay),
    /// Some map does not, but every long enough run of maps does.
    Eventually(Decay),
    /// Some runs of maps never contract, but a random run does, by this factor a step.
    OnAverage(f64),
}

impl Contraction {
    pub fn of<const D: usize>(system: &AffineSystem<D>) -> Result<Self> {
        let slowest = system.slowest();
        let factor = system.maps[slowest].contraction();
        // A turn typed to many digits is within rounding of a contraction, and is none.
        let contraction = if factor < 1.0 - 1e-6 {
            // A shear can barely contract where its powers contract fast.
            let single = Decay { rate: factor, overshoot: 1.0 };
            let is_doubtful = factor > 0.9 && !system.maps[slowest].is_similarity(1e-3);
            let better = |runs: &Decay| runs.steps_to(1e-3) < single.steps_to(1e-3);
            Self::Each(
                factor,
                is_doubtful.then(|| eventual_decay(&system.maps)).flatten().filter(better).unwrap_or(single),
            )
        } else {
            eventual_decay(&system.maps)
                .map_or_else(|| Self::OnAverage(average_rate(system)), Self::Eventually)
        };
        let (number, factor) = (system.numbers[slowest], brief(factor));
        match contraction {
            Self::OnAverage(rate) if rate >= 1.0 - 1e-9 => Err(invalid!(
                "there is no attractor: map {number} scales lengths by up to {factor}, and the maps do not \
                 contract on average ({} a step); make map {number} smaller, or lower its weight",
                brief(rate)
            )),
            _ if contraction.warm_up(system, 1e-6) > MAX_WARM_UP => Err(Error::Limit(format!(
                "orbits would need over {MAX_WARM_UP} steps to settle, since map {number} scales lengths by \
                 {factor}; make it smaller, or lower its weight"
            ))),
            _ => Ok(contraction),
        }
    }

    /// Known when the attractor is proved to be bounded.
    pub fn decay(self) -> Option<Decay> {
        match self {
            Self::Each(_, decay) | Self::Eventually(decay) => Some(decay),
            Self::OnAverage(_) => None,
        }
    }

    /// The sum of a geometric series, by the best rate that is known.
    pub(super) fn memory<const D: usize>(self, system: &AffineSystem<D>) -> f64 {
        let sum = |rate: f64| 1.0 / (1.0 - rate).max(0.0);
        let by_runs = match self {
            Self::Each(_, decay) | Self::Eventually(decay) => decay.overshoot * sum(decay.rate),
            Self::OnAverage(rate) => sum(rate),
        };
        by_runs.min(sum(system.expect(|index| system.maps[index].contraction())))
    }

    pub(super) fn warm_up<const D: usize>(self, system: &AffineSystem<D>, tolerance: f64) -> u64 {
        // Markov's inequality: n random maps leave an error over the tolerance with a chance of at
        // most meanⁿ / tolerance. That spares a slow map that is seldom picked the worst case.
        let by_mean = |mean: f64, tolerance: f64| match mean < 1.0 {
            true => Decay { rate: mean, overshoot: 1.0 }.steps_to(tolerance),
            false => u64::MAX,
        };
        let likely = by_mean(system.expect(|index| system.maps[index].contraction()), tolerance * RISK);
        let sure = match self {
            Self::Each(_, decay) | Self::Eventually(decay) => decay.steps_to(tolerance),
            // The mean rate is no bound on a run of bad luck; twice its steps make up for that.
            Self::OnAverage(rate) => by_mean(rate, tolerance * RISK).saturating_mul(2),
        };
        // Walkers start at the mean colour, so a colour that barely moves is near right already.
        let color = by_mean(system.expect(|index| system.tints[index].keep), 1e-4).min(500);
        likely.min(sure).max(color).max(1)
    }
}

/// Looks for a complete tree of words whose leaves all contract, by always extending the word that
/// contracts least for its length. Any long word is then leaves in a row, and one inner node.
fn eventual_decay<const D: usize>(maps: &[Affine<D>]) -> Option<Decay> {
    const WORDS: usize = 20_000;
    let mut words = vec![(Affine::identity(), 0i32)];
    // Positive floats are ordered as their bits are.
    let mut leaves = BinaryHeap::from([(f64::INFINITY.to_bits(), 0)]);
    let mut inner: Vec<(f64, i32)> = Vec::new();
    let mut best: Option<Decay> = None;
    while let Some((rate, index)) = leaves.pop().filter(|_| words.len() < WORDS) {
        let (rate, (word, length)) = (f64::from_bits(rate).max(1e-3), words[index]);
        if rate < best.map_or(1.0 - 1e-4, |best| best.rate - 0.02 * (1.0 - best.rate)) {
            let overshoot = inner.iter().map(|&(norm, length)| norm / rate.powi(length)).fold(1.0, f64::max);
            best = Some(Decay { rate, overshoot });
        }
        if word.contraction() > 1e100 || word.contraction() < 1e-100 {
            break;
        }
        inner.push((word.contraction(), length));
        for child in maps.iter().map(|map| map.then(&word)) {
            leaves.push((child.contraction().powf(1.0 / f64::from(length + 1)).to_bits(), words.len()));
            words.push((child, length + 1));
        }
    }
    best
}

/// The factor a step by which a long random run of maps scales lengths: e to the Lyapunov exponent.
fn average_rate<const D: usize>(system: &AffineSystem<D>) -> f64 {
    const STEPS: usize = 100_000;
    let (alias_table, mut random) = (AliasTable::new(&system.probabilities), Random::new(0, 0));
    let (mut run, mut log_growth) = (Affine::<D>::identity(), 0.0);
    for _ in 0..STEPS {
        run = run.then(&system.maps[alias_table.pick(random.bits() as u32)]);
        let growth = run.contraction();
        if growth < 1e-200 {
            // The run has collapsed to a point: count it as a strong contraction, and begin again.
            (run, log_growth) = (Affine::identity(), log_growth - 10.0);
            continue;
        }
        log_growth += growth.ln();
        run = Affine { linear: run.linear.map(|row| row.map(|entry| entry / growth)), offset: [0.0; D] };
    }
    (log_growth / STEPS as f64).exp()
}
