//! Closed forms for the measure μ = Σᵢ wᵢ·μ∘fᵢ⁻¹ that the chaos game draws.

use super::affine::Affine;

/// The means of x, y, x², xy and y² under the invariant measure, which the maps leave as they are.
pub fn moments(maps: &[Affine], weights: &[f64]) -> [f64; 5] {
    let step = |[x, y, xx, xy, yy]: [f64; 5], _| {
        let of_map = |[a, b, c, d, e, f]: Affine| {
            let (u, v) = (a * x + b * y, c * x + d * y);
            let product = |p: f64, q: f64, r: f64, s: f64| p * r * xx + (p * s + q * r) * xy + q * s * yy;
            let uu = product(a, b, a, b) + 2.0 * e * u + e * e;
            let uv = product(a, b, c, d) + f * u + e * v + e * f;
            [u + e, v + f, uu, uv, product(c, d, c, d) + 2.0 * f * v + f * f]
        };
        std::array::from_fn(|k| maps.iter().zip(weights).map(|(map, weight)| weight * of_map(*map)[k]).sum())
    };
    (0..1000).fold([0.0; 5], step)
}

/// The masses of the 8×8 squares of the right-angled Sierpinski triangle, along the rows from the top left.
/// Each square is the piece of one word of three maps, and has the product of their weights.
pub fn gasket_masses(weights: [f64; 3]) -> Vec<f64> {
    let factor = |right: usize, up: usize| [weights[0], weights[1], weights[2], 0.0][right + 2 * up];
    (0..64)
        .map(|at| (0..3).map(|bit| factor((at % 8) >> bit & 1, (7 - at / 8) >> bit & 1)).product())
        .collect()
}
