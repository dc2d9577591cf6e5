//! How soon a system forgets where its orbits began: a bound on its mixing time, by coupling.

use crate::base::random::Random;
use crate::scene::GeneralSystem;
use crate::scene::analysis::{Orbits, WalkerBatch};
use crate::scene::lanes::Lane;

/// The pairs of walkers, and the most steps that they are given to meet.
const PAIRS: usize = 251;
const MOST_STEPS: u64 = 160;

/// A map that is rarer than this may not be taken in the trial, and could lead anywhere.
const RAREST: f64 = 5e-4;

/// How far apart colours may stay: half an entry of the palette.
const COLOR_TOLERANCE: f64 = 1.0 / 512.0;

/// How much of the mass may still move between maps, over all the rest of an orbit.
const DRIFT_TOLERANCE: f64 = 1e-3;

/// Steps after which walkers lie as they would at any age up to `orbit_length`, to within `tolerance` in
/// the scene's units. `None` if a short trial cannot show that, as for slow or chaotic systems.
pub(crate) fn mixing_time(orbits: &Orbits, orbit_length: u64, tolerance: f64) -> Option<u64> {
    let system = &orbits.system;
    if system.active().any(|(index, _)| system.probabilities[index] < RAREST) {
        return None;
    }
    let steps = settling_of_maps(system, orbit_length)? + meeting_time(orbits, tolerance)?;
    // The slowest of many walkers is slower than the slowest of the trial's.
    Some(steps + steps / 2)
}

/// Steps until the maps are taken as often as they will always be. Transitions make that a Markov chain,
/// whose steps never grow.
fn settling_of_maps(system: &GeneralSystem, orbit_length: u64) -> Option<u64> {
    let mut taken = system.opening.clone();
    (0..MOST_STEPS).find(|_| {
        let mut rows = vec![0.0; system.alias_tables.len()];
        system.maps.iter().zip(&taken).for_each(|(map, share)| rows[map.row] += share);
        let mut next = vec![0.0; taken.len()];
        for (alias_table, share) in system.alias_tables.iter().zip(rows) {
            let share = share / taken.len() as f64;
            for (column, &[limit, alias]) in alias_table.columns.iter().enumerate() {
                let own = share * f64::from(limit) / 2f64.powi(32);
                next[column] += own;
                next[alias as usize] += share - own;
            }
        }
        let moved: f64 = next.iter().zip(&taken).map(|(next, last)| (next - last).abs()).sum();
        taken = next;
        moved * (orbit_length as f64) < DRIFT_TOLERANCE
    })
}

/// Steps until every new walker has met an old one that takes the same maps.
fn meeting_time(orbits: &Orbits, tolerance: f64) -> Option<u64> {
    let batch = || WalkerBatch::new(&orbits.system, &orbits.starts, PAIRS, Random::new(0, 4));
    let (mut new, mut old) = (batch(), batch());
    for (walker, point) in orbits.points.iter().rev().take(PAIRS).enumerate() {
        let columns = old.walkers.iter_mut().zip(point).filter(|(column, _)| !column.is_empty());
        columns.for_each(|(column, value)| column[walker] = *value);
    }
    (1..=MOST_STEPS).find(|_| {
        old.random = new.random;
        new.step();
        old.step();
        orbits.system.lanes.carried.iter().all(|lane| {
            let most = if matches!(lane, Lane::Color | Lane::Hidden) { COLOR_TOLERANCE } else { tolerance };
            new.walkers[lane as usize]
                .iter()
                .zip(&old.walkers[lane as usize])
                .all(|(a, b)| (a - b).abs() <= most)
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;

    /// Of two maps that shrink by `factor`, each with further settings.
    fn time(factor: f64, [first, second]: [&str; 2]) -> Option<u64> {
        let text = format!(
            "[render]\norbit_length = 10000
            [[map]]\naffine = [{factor}, 0, 0, {factor}, 0, 0]\n{first}
            [[map]]\naffine = [{factor}, 0, 0, {factor}, {}, 0]\n{second}",
            1.0 - factor
        );
        mixing_time(&Orbits::of(&Scene::parse(&text).unwrap()).unwrap(), 10_000, 1e-4)
    }

    #[test]
    fn it_is_a_little_past_what_the_contraction_needs() {
        for factor in [0.5f64, 0.7, 0.9] {
            let (needed, found) = (1e-4f64.log(factor), time(factor, ["", ""]).unwrap() as f64);
            assert!(needed < found && found < 2.0 * needed, "{factor}: {found} for {needed}");
        }
    }

    #[test]
    fn slow_maps_colours_and_transitions_give_none() {
        assert_eq!(time(0.99, ["", ""]), None);
        assert_eq!(time(0.5, ["color_speed = 0.001"; 2]), None);
        assert_eq!(time(0.5, ["transitions = [1, 1e-5]", "transitions = [0, 1]"]), None);
        assert_eq!(time(0.5, ["weight = 1", "weight = 1e-5"]), None);
        assert!(time(0.5, ["transitions = [1, 0.5]", "transitions = [1, 2]"]).is_some());
    }
}
