//! Michael Barnsley and Brendan Harding, "Fractal Transformations in 2 and 3 Dimensions", section 1, for
//! systems whose attractor is the unit square or cube.

use std::rc::Rc;

use super::Point;
use super::multilinear::Multilinear;

/// An address is cut off once the points that share it are about this near to each other.
const PRECISION: f64 = 1e-7;

/// A set, by the test of whether a point is in it.
pub type Mask<const D: usize> = Rc<dyn Fn(Point<D>) -> bool>;

/// An iterated function system F = (X; f₁, …, f_N) with a mask (definition 6).
#[derive(Clone)]
pub struct MaskedSystem<const D: usize> {
    pub maps: Vec<Multilinear<D>>,
    /// Mᵢ is the i-th of these, less all before it. Where there are none, it is fᵢ(X) less all before it,
    /// which gives the top address.
    pub masks: Vec<Mask<D>>,
}

impl<const D: usize> MaskedSystem<D> {
    /// The masked dynamical system (definition 7): the i with x in Mᵢ, and T(x) = fᵢ⁻¹(x).
    fn step(&self, x: Point<D>) -> (usize, Point<D>) {
        let by_map = |i: usize| match self.masks.get(i) {
            Some(mask) if !mask(x) => None,
            Some(_) => Some((i, self.maps[i].preimage(x).expect("a mask lies in its map's image"))),
            None => Some((i, self.maps[i].preimage(x)?)),
        };
        (0..self.maps.len()).find_map(by_map).expect("the masks cover the attractor")
    }

    /// The fractal transformation T_FG = π_G ∘ τ_F, where F is this system: the point of G's attractor that
    /// has the address which x has here.
    pub fn transform(&self, g: &Self, mut x: Point<D>) -> Point<D> {
        // τ_F: the address σ lists the masks that the orbit of x meets (theorem 4).
        let (mut sigma, mut size) = (Vec::new(), 1.0);
        while size > PRECISION {
            let (i, next) = self.step(x);
            sigma.push(i);
            size *= g.maps[i].longest_edge();
            x = next;
        }
        // π_G(σ) is the limit of g_σ₁ ∘ … ∘ g_σₖ at any point (theorem 1).
        sigma.iter().rev().fold(x, |point, &i| g.maps[i].apply(point))
    }
}
