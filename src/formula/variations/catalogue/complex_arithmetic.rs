//! What the families of complex maps have in common.

use super::super::definition::{FlatZ, ParameterList};
use super::{Definition, define};

/// A map of the plane that leaves z alone, and can call the functions of [`prelude`].
pub(super) const fn planar(name: &'static str, parameters: ParameterList, text: &'static str) -> Definition {
    define(name, parameters, text).using(prelude!()).z(FlatZ::Untouched)
}

/// These functions, and then the given definitions. The two parts of a complex number share their work.
///
/// | Function | Value |
/// |---|---|
/// | `root_re(u, v)`, `root_im(u, v)` | the principal √(u + iv) |
/// | `over_re(s, t, u, v)`, `over_im(s, t, u, v)` | (s + it)/(u + iv) |
/// | `turn(n, count)` | one of the first `count` multiples of τ/n at random, from 0 up to τ |
/// | `any_turn(n)` | any multiple of τ/n at random |
/// | `cyclic(v, low, high)` | v, wrapped round if it is outside that range |
/// | `nonzero_whole(v)` | the nearest whole number but 0 |
///
/// `turn` splits the step in two, so that f32 holds the fraction of a large multiple.
macro_rules! prelude {
    ($($text:expr),*) => {
        concat!(
            "larger_part(u, v) = sqrt(0.5*(hypot(u, v) + abs(u)))
            smaller_part(u, v) = 0.5*abs(v)/nonzero(larger_part(u, v))
            root_re(u, v) = u < 0 ? smaller_part(u, v) : larger_part(u, v)
            root_im(u, v) = (v < 0 ? -1 : 1)*(u < 0 ? larger_part(u, v) : smaller_part(u, v))
            over_re(s, t, u, v) = (s*u + t*v)*(1/nonzero(u^2 + v^2))
            over_im(s, t, u, v) = (t*u - s*v)*(1/nonzero(u^2 + v^2))
            turn(n, count) = {
                k = floor(count*random()); step = fract(1/nonzero(n)); coarse = floor(256*step)/256
                all = fract(k*coarse) + k*(step - coarse)
                tau*(all - floor(all + 2e-5))
            }
            any_turn(n) = turn(n, fract(n) == 0 ? abs(n) : 32767)
            cyclic(v, low, high) = v > high ? low + fmod(v - low, high - low) :
                v < low ? high - fmod(high - v, high - low) : v
            nonzero_whole(v) = abs(v) >= 0.5 ? round(v) : v < 0 ? -1 : 1"
            $(, "\n", $text)*
        )
    };
}
pub(super) use prelude;
