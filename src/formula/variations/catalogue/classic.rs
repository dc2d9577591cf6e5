//! The variations of "The Fractal Flame Algorithm", in its order: 0 to 48.

use std::f64::consts::FRAC_1_SQRT_2;

use super::{Definition, define, find};
use crate::formula::variations::definition::FlatZ::Untouched;

/// One of the roots, by chance.
pub(super) const BRANCH: &str = "branch = floor(abs(power)*random())";

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    define("linear", &[], "x, y"),
    define("sinusoidal", &[], "sin(x), sin(y)"),
    define("spherical", &[], "k = w/(r2 + eps); k*x, k*y").weighted(),
    define("swirl", &[], "x*sin(r2) - y*cos(r2), x*cos(r2) + y*sin(r2)"),
    define("horseshoe", &[], "k = 1/(r + eps); k*(x - y)*(x + y), 2*k*x*y"),
    define("polar", &[], "theta/pi, r - 1"),
    define("handkerchief", &[], "r*sin(theta + r), r*cos(theta - r)").z(Untouched),
    define("heart", &[], "r*sin(theta*r), -r*cos(theta*r)").z(Untouched),
    define("disc", &[], "theta/pi*sin(pi*r), theta/pi*cos(pi*r)"),
    define("spiral", &[], "k = 1/(r + eps); k*(y/r + sin(r)), k*(x/r - cos(r))"),
    define("hyperbolic", &[], "x/(r*(r + eps)), y"),
    define("diamond", &[], "x/r*cos(r), y/r*sin(r)").z(Untouched),
    define("ex", &[], "u = sin(theta + r)^3; v = cos(theta - r)^3; r*(u + v), r*(u - v)").z(Untouched),
    define("julia", &[], "k = sqrt(r)*(random() < 0.5 ? 1 : -1); k*cos(0.5*theta), k*sin(0.5*theta)")
        .z(Untouched),
    define("bent", &[], "min(x, 2*x), max(y, 0.5*y)").z(Untouched),
    define("waves", &[], "x + skew*sin(y/(shift_x^2 + eps)), y + stretch*sin(x/(shift_y^2 + eps))")
        .z(Untouched),
    define("fisheye", &[], "k = 2*w/(r + 1); k*y, k*x").weighted().z(Untouched),
    define("popcorn", &[], "x + shift_x*sin(tan(3*y)), y + shift_y*sin(tan(3*x))").z(Untouched),
    define("exponential", &[], "k = exp(x - 1); k*cos(pi*y), k*sin(pi*y)").z(Untouched),
    define("power", &[], "k = r^(x/r)/r; k*y, k*x").z(Untouched),
    define("cosine", &[], "cos(pi*x)*cosh(y), -sin(pi*x)*sinh(y)").z(Untouched),
    define("rings", &[], "gap = shift_x^2 + eps; k = (mod(r + gap, 2*gap) - gap + r*(1 - gap))/r; k*y, k*x")
        .z(Untouched),
    define("fan", &[], "half = pi/2*(shift_x^2 + eps)
        angle = theta + (fmod(theta + shift_y, 2*half) > half ? -half : half)
        r*cos(angle), r*sin(angle)").z(Untouched),
    define("blob", &[("low", 0.0), ("high", 1.0), ("waves", 1.0)],
        "k = mix(low, high, 0.5 + 0.5*sin(waves*theta)); k*x, k*y").z(Untouched)
        .jwildfire_defaults(&[("low", 0.3), ("high", 1.2), ("waves", 6.0)]),
    define("pdj", &[("a", 0.0), ("b", 0.0), ("c", 0.0), ("d", 0.0)], "sin(a*y) - cos(b*x), sin(c*x) - cos(d*y)")
        .jwildfire_defaults(&[("a", 1.0), ("b", 2.0), ("c", 3.0), ("d", 4.0)]),
    define("fan2", &[("x", 0.0), ("y", 0.0)], "half = pi/2*(own_x^2 + eps)
        angle = theta + (fmod(theta + own_y, 2*half) > half ? -half : half)
        r*sin(angle), r*cos(angle)").fractorium_defaults(&[("x", FRAC_1_SQRT_2), ("y", -FRAC_1_SQRT_2)])
        .jwildfire_defaults(&[("x", 0.5), ("y", 1.2)]),
    define("rings2", &[("val", 0.0)],
        "k = (mod(r + gap, 2*gap) - gap + r*(1 - gap))/r; k*x, k*y").using("gap = val^2 + eps")
        .fractorium_defaults(&[("val", 1.0)]).jwildfire_defaults(&[("val", 0.01)]),
    define("eyefish", &[], "k = 2*w/(r + 1); k*x, k*y").weighted(),
    define("bubble", &[], "k = 4*w/(r2 + 4); k*x, k*y, 2*k - w").weighted(),
    define("cylinder", &[], "sin(x), y, cos(x)"),
    define("perspective", &[("angle", 0.0), ("dist", 0.0)],
        "k = dist/(dist - y*sin(angle*pi/2)); k*x, k*y*cos(angle*pi/2)").z(Untouched)
        .jwildfire_defaults(&[("angle", 0.62), ("dist", 2.2)]),
    define("noise", &[], "k = random(); angle = tau*random(); k*x*cos(angle), k*y*sin(angle)").blur(),
    define("julian", &[("power", 1.0), ("dist", 1.0)],
        "angle = (phi + tau*branch)/power; k = w*r2^(dist/power/2); k*cos(angle), k*sin(angle)")
        .using(BRANCH).weighted().jwildfire_defaults(&[("power", 3.0)]),
    define("juliascope", &[("power", 1.0), ("dist", 1.0)],
        "k = w*r2^(dist/power/2); angle = (tau*branch + (fract(0.5*branch) == 0 ? phi : -phi))/power
        k*cos(angle), k*sin(angle)").using(BRANCH).weighted().jwildfire_defaults(&[("power", 3.0)]),
    define("blur", &[], "k = random(); angle = tau*random(); k*cos(angle), k*sin(angle)").blur(),
    define("gaussian_blur", &[], "size = bell(); angle = tau*random(); size*cos(angle), size*sin(angle)").blur(),
    define("radial_blur", &[("angle", 0.0)],
        "size = w*bell()
        spin = size*sin(angle*pi/2); k = cos(spin) - 1 + size*cos(angle*pi/2)
        k*x - sin(spin)*y, k*y + sin(spin)*x").weighted().blur().jwildfire_defaults(&[("angle", 0.5)]),
    define("pie", &[("slices", 6.0), ("rotation", 0.0), ("thickness", 0.5)],
        "angle = rotation + tau/slices*(trunc(slices*random() + 0.5) + thickness*random()); k = random()
        k*cos(angle), k*sin(angle)").blur().z(Untouched).fractorium_defaults(&[("rotation", 0.5)]),
    define("ngon", &[("sides", 5.0), ("power", 3.0), ("circle", 1.0), ("corners", 2.0)],
        "sector = tau/sides; part = mod(phi, sector); off = part > sector/2 ? part - sector : part
        k = (corners*(1/(cos(off) + eps) - 1) + circle)/(r2^(power/2) + eps)
        k*x, k*y"),
    // z/(1 + c1·z + c2·z²)
    define("curl", &[("c1", 1.0), ("c2", 0.0)],
        "u = 1 + c1*x + c2*(x^2 - y^2); v = y*(c1 + 2*c2*x); k = w/(u^2 + v^2)
        k*(x*u + y*v), k*(y*u - x*v)").weighted().z(Untouched).jwildfire_defaults(&[("c1", 0.1)]),
    define("rectangles", &[("x", 1.0), ("y", 1.0)],
        "own_x == 0 ? x : own_x*(2*floor(x/own_x) + 1) - x, own_y == 0 ? y : own_y*(2*floor(y/own_y) + 1) - y")
        .jwildfire_defaults(&[("x", 0.3), ("y", 0.2)]),
    define("arch", &[], "angle = pi*w*random(); sin(angle), sin(angle)*tan(angle)").blur().z(Untouched),
    define("tangent", &[], "sin(x)/cos(y), tan(y)").z(Untouched),
    define("square", &[], "random() - 0.5, random() - 0.5").blur(),
    define("rays", &[], "k = w*tan(pi*w*random())/(r2 + eps); k*cos(x), k*sin(y)").z(Untouched),
    define("blade", &[], "angle = w*r*random(); x*(cos(angle) + sin(angle)), x*(cos(angle) - sin(angle))")
        .z(Untouched),
    define("secant2", &[], "c = cos(w*r); x, 1/c + (c < 0 ? 1 : -1)").z(Untouched),
    define("twintrian", &[], "angle = w*r*random(); s = sin(angle)
        k = s^2 > 0 ? log10(s^2) + cos(angle) : -30
        x*k, x*(k - pi*s)").z(Untouched),
    define("cross", &[], "k = w/sqrt(((x - y)*(x + y))^2 + eps); k*x, k*y").weighted(),
];

/// One of [`ALL`], to give another name.
pub(super) const fn classic(name: &str) -> Definition {
    find(ALL, name)
}
