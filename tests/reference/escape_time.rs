//! Jonas Valantinas and Tomas Žumbakis, "On the Use of Shift Dynamics in Synthesizing Fractal Images".
//! Equation numbers are theirs. Inverse maps keep a point of the attractor A on it, and drive all others away.

use super::affine::{Affine, apply_inverse, contractivity, fixed_point};
use super::{Point, distance};

/// Invertible contractions ωᵢ, and a ball of centre O and radius R that holds their attractor.
#[derive(Clone, Debug)]
pub struct ShiftSystem {
    pub maps: Vec<Affine>,
    pub center: Point,
    pub radius: f64,
}

/// The settings of the algorithm of their sections 4 and 5.
#[derive(Clone, Copy, Debug)]
pub struct Lookahead {
    /// τ, the number of steps ahead.
    pub tau: u32,
    /// δ: an orbit is followed until it has magnified this distance to R.
    pub delta: f64,
    /// Whether a step counts by its own local factor, or by the largest factor s of any map.
    pub is_variable: bool,
}

impl ShiftSystem {
    /// Whether the algorithm takes P for a point of A: its orbit stays in the ball for its escape time.
    ///
    /// (6) and (7) count time in steps of the first map. Here both are multiplied by that map's log(1/s).
    pub fn stays(&self, mut p: Point, Lookahead { tau, delta, is_variable }: Lookahead) -> bool {
        let s = self.maps.iter().map(contractivity).fold(0.0, f64::max);
        let mut time_left = (self.radius / delta).ln();
        while time_left >= 0.0 {
            let omega = self.map_chosen_ahead(p, tau);
            let next = apply_inverse(omega, p);
            if distance(next, self.center) > self.radius {
                return false;
            }
            // (1), where M is the map's fixed point.
            let m = fixed_point(omega);
            let factor = if is_variable { distance(p, m) / distance(next, m) } else { s };
            time_left += factor.ln();
            p = next;
        }
        true
    }

    /// (5): the first map of the word of τ inverses that ends nearest to P.
    fn map_chosen_ahead(&self, p: Point, tau: u32) -> &Affine {
        let after = |omega: &Affine| self.nearest_return(apply_inverse(omega, p), tau - 1, p);
        self.maps.iter().min_by(|one, other| after(one).total_cmp(&after(other))).unwrap()
    }

    /// The least distance from P at which any word of so many inverses leaves Q.
    fn nearest_return(&self, q: Point, steps: u32, p: Point) -> f64 {
        if steps == 0 {
            return distance(q, p);
        }
        let after = |omega: &Affine| self.nearest_return(apply_inverse(omega, q), steps - 1, p);
        self.maps.iter().map(after).fold(f64::INFINITY, f64::min)
    }

    /// d(P, A) to within ε, for similarities, from the minimum over all words that criterion (4) takes.
    ///
    /// A word w that takes P to P_w has magnified by 1/s_w. So P is s_w·d(P_w, O) from the piece of w, give or
    /// take s_w·R.
    pub fn distance_to_attractor(&self, p: Point, epsilon: f64) -> f64 {
        let (mut words, mut least) = (vec![(p, 1.0)], f64::INFINITY);
        while let Some((p_w, s_w)) = words.pop() {
            let (to_center, margin) = (s_w * distance(p_w, self.center), s_w * self.radius);
            // The bound from above, which is within 2ε of the truth once the word is long enough.
            least = least.min(to_center + margin);
            if margin > epsilon && to_center - margin < least {
                words.extend(
                    self.maps.iter().map(|omega| (apply_inverse(omega, p_w), s_w * contractivity(omega))),
                );
            }
        }
        least - epsilon
    }

    /// d(P, ωᵢ(A))/sᵢ for each i, to within ε. By (2), P is in the extended domain of the least.
    /// For a similarity that is d(ωᵢ⁻¹(P), A).
    pub fn scaled_distances_to_pieces(&self, p: Point, epsilon: f64) -> Vec<f64> {
        self.maps.iter().map(|omega| self.distance_to_attractor(apply_inverse(omega, p), epsilon)).collect()
    }
}
