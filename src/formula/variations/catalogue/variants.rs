//! What Fractorium and JWildfire mean by the names of flam3's variations, where that is something else.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use super::classic::classic;
use super::{Definition, define, find, later};
use crate::formula::variations::definition::FlatZ::Untouched;

/// Another formula with the same parameters and rules.
const fn rewritten(original: Definition, name: &'static str, text: &'static str) -> Definition {
    Definition { name, text, ..original }
}

/// A blur that replaces the point.
const fn replacing(original: Definition, name: &'static str) -> Definition {
    Definition { name, is_blur: false, ..original }
}

/// JWildfire's blurs before the sum add up six uniform numbers less 3, of which four are drawn only once a render.
/// The offset is the one whose pictures are on average nearest to those of such a draw.
const HALF_FROZEN: &str = "size = random() + random() - 1 + 0.4";

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    // Its z is that of a sphere, with a bracket misplaced.
    rewritten(classic("bubble"), "bubble_fractorium", "k = 4*w/(r2 + 4); k*x, k*y, 8*w/nonzero(r2)"),
    rewritten(classic("cross"), "cross_fractorium", "k = w/nonzero((x - y)*(x + y)); k*x, k*y"),
    // Orbits of this alone range over so many powers of ten that `eps` would change their picture.
    rewritten(classic("cross"), "cross_jwildfire", "k = w/nonzero(abs((x - y)*(x + y))); k*x, k*y"),
    rewritten(find(later::ALL, "curve"), "curve_fractorium",
        "x + xamp*exp(-y^2/nonzero(xlength)), y + yamp*exp(-x^2/nonzero(ylength))"),
    find(later::ALL, "edisc").named("edisc_fractorium").using("upper = -1"),
    find(later::ALL, "escher").named("escher_fractorium").using("bearing = theta"),
    rewritten(classic("fan2"), "fan2_fractorium", "half = pi/2*nonzero(own_x^2)
        angle = theta + (fmod(theta + own_y, 2*half) > half ? -half : half)
        r*cos(angle), r*sin(angle)"),
    // These two count the branches of a negative power downwards.
    classic("julian").named("julian_fractorium").using("branch = trunc(power*random())"),
    classic("juliascope").named("juliascope_fractorium").using("branch = floor(power*random())"),
    find(later::ALL, "lazysusan").named("lazysusan_fractorium").using("back = w"),
    // These round their counts, and keep their parameters in range.
    rewritten(find(later::ALL, "cpow"), "cpow_fractorium", "n = abs(power) < 0.5 ? 1 : floor(power + 0.5)
        height = 0.5*log(r2); angle = (own_r*phi + i*height + tau*floor(abs(n)*random()))/n
        k = exp((own_r*height - i*phi)/n); k*cos(angle), k*sin(angle)"),
    rewritten(classic("pie"), "pie_fractorium", "n = max(round(slices), 1)
        angle = rotation + tau/n*(floor(n*random()) + clamp(thickness, 0, 1)*random()); k = random()
        k*cos(angle), k*sin(angle)"),
    rewritten(find(later::ALL, "stripes"), "stripes_fractorium",
        "off = x - floor(x + 0.5); x - clamp(space, 0.5, 5)*off, y + warp*off^2"),
    find(later::ALL, "wedge_julia").named("wedge_julia_fractorium")
        .using("branch = floor(floor(abs(power))*random())"),
    rewritten(classic("perspective"), "perspective_fractorium",
        "k = dist/nonzero(dist - y*sin(angle*pi/2)); k*x, k*y*cos(angle*pi/2)"),
    classic("blur").named("pre_blur_fractorium"),
    classic("curl").named("post_curl_fractorium"),
    replacing(classic("noise"), "pre_noise_fractorium"),
    replacing(classic("noise"), "post_noise_fractorium"),
    replacing(classic("radial_blur"), "pre_radial_blur_fractorium"),
    replacing(classic("radial_blur"), "post_radial_blur_fractorium"),

    define("cylinder_jwildfire", &[], "sin(x), y"),
    define("log_jwildfire", &[], "0.5*log(r2), phi"),
    // It ignores its weight.
    classic("rings").named("rings_jwildfire").weighted(),
    // Over thousands of thin rings, its larger guard adds up.
    classic("rings2").named("rings2_jwildfire").using("gap = val^2 + 1e-8"),
    define("waves2_jwildfire", &[("scalex", 0.25), ("scaley", 0.5), ("freqx", FRAC_PI_2), ("freqy", FRAC_PI_4)],
        "x + scalex*sin(freqx*y), y + scaley*sin(freqy*x)").z(Untouched),
    classic("curl").named("pre_curl_jwildfire").jwildfire_defaults(&[("c1", 0.0)]),
    define("pre_blur_jwildfire", &[], "angle = tau*random(); size*cos(angle), size*sin(angle), 0")
        .using(HALF_FROZEN).blur(),
    define("pre_blur3D_jwildfire", &[], "tilt = pi*random(); angle = tau*random(); k = size*sin(tilt)
        k*cos(angle), k*sin(angle), size*cos(tilt)").using(HALF_FROZEN).blur(),
];
