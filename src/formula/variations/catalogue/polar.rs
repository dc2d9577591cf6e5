//! Maps that work on the point's radius and angle.

use super::complex_arithmetic::planar;
use super::confocal::collide;
use super::{Definition, define};

#[rustfmt::skip]
const COLLIDEOSCOPE: Definition = planar("collideoscope", &[("a", 0.0), ("num", 1.0)],
    "angle = (phi < 0 ? -1 : 1)*collide(abs(phi), count, slide); r*cos(angle), r*sin(angle)");

/// Turns the plane, and pulls its two halves apart. The weight has no effect.
#[rustfmt::skip]
const KALEIDOSCOPE: Definition = planar("kaleidoscope",
    &[("pull", 0.0), ("rotate", 1.0), ("line_up", 1.0), ("x", 0.0), ("y", 0.0)],
    "c = rotate*cos(angle); s = sin(angle)
    c*x - s*y + (line_up + own_x), c*y + s*x + (y > 0 ? pull + line_up + own_y : -pull - line_up)").weighted();

const PANORAMA1: Definition = planar("panorama1", &[], "atan2(u, v)/pi, hypot(u, v)/sqrt(r2 + 1) - 0.5");
const PANORAMA2: Definition = planar("panorama2", &[], "atan2(u, v)/pi, hypot(u, v)/(r + 1) - 0.5");
/// After the sum, Fractorium's panoramas take only their divisor from it.
const AT_ENTRY: &str = "u = entry_x; v = entry_y";
const AT_POINT: &str = "u = x; v = y";

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    planar("unpolar", &[], "k = exp(y)/tau; k*sin(x), k*cos(x)"),
    planar("idisc", &[], "angle = pi/(r + 1); phi/pi*cos(angle), phi/pi*sin(angle)"),
    // The parameters are JWildfire's.
    planar("fdisc",
        &[("ashift", 1.0), ("rshift", 1.0), ("xshift", 0.0), ("yshift", 0.0),
          ("term1", 1.0), ("term2", 0.0), ("term3", 0.0), ("term4", 0.0)],
        "angle = tau/(r + ashift); size = w/2*(phi/pi + rshift)
        part(own, wave) = size*(wave*(term1 + term2*own) + term3*own) + term4*own
        part(x, cos(angle + xshift)), part(y, sin(angle + yshift))").weighted().switches(&["xshift", "yshift"]),
    define("disc3d", &[("pi", std::f64::consts::PI)], "k = theta/nonzero(pi); k*sin(pi*r), k*cos(pi*r), k*r*cos(z)"),
    COLLIDEOSCOPE.using(concat!(collide!(), "; count = nonzero(num); slide = a")),
    COLLIDEOSCOPE.named("collideoscope_jwildfire")
        .using(concat!(collide!(), "; count = max(round(num), 1); slide = clamp(a, 0, 1)")).jwildfire_defaults(&[("a", 0.2)]),
    KALEIDOSCOPE.using("angle = pi/4"),
    // JWildfire's 45 is in radians.
    KALEIDOSCOPE.named("kaleidoscope_jwildfire").using("angle = 45"),
    PANORAMA1.using(AT_ENTRY),
    PANORAMA1.named("panorama1_jwildfire").using(AT_POINT),
    PANORAMA2.using(AT_ENTRY),
    PANORAMA2.named("panorama2_jwildfire").using(AT_POINT),
    planar("pTransform", &[("rotate", 0.3), ("power", 2.0), ("move", 0.4), ("split", 0.0), ("use_log", 1.0)],
        "n = max(round(power), 1); out = move + (x >= 0 ? split : -split)
        size = use_log >= 0.5 ? exp(log(r2)/(2*n) + out) : r/n + out
        size*cos(phi + rotate), size*sin(phi + rotate)").switches(&["use_log"]),
    // Near the origin tanh(r²)/r² is taken from its series, of which f32 loses no digits.
    planar("tancos", &[], "2*x*(r2 < 0.03 ? 1 - r2^2/3 : tanh(min(r2, 20))/r2), 2*y*cos(r2)/nonzero(r2)"),
    // z², times one of five functions of the weight over the radius.
    planar("excinis", &[("lengthscalar", 1.0), ("radiusFunc", 0.0), ("eps", 0.1)],
        "length = lengthscalar*r; guard = abs(length) > own_eps ? 0 : length < 0 ? -own_eps : own_eps
        t = w/nonzero(length + guard)
        k = radiusFunc < 1 ? t : radiusFunc < 2 ? cos(t) : radiusFunc < 3 ? exp(t) :
            radiusFunc < 4 ? log(abs(t) + abs(guard)) : 1/nonzero(t + guard)
        k*(x - y)*(x + y), 2*k*x*y").weighted().switches(&["radiusFunc"]),
];
