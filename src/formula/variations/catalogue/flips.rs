//! Variations that flip, part, wrap or stretch each axis.

use std::f64::consts::PI;

use super::{Definition, define};
use crate::formula::variations::definition::FlatZ::Untouched;

const SIGNED_POWER: &str = "raised(v, power) = (v < 0 ? -1 : 1)*abs(v)^power";

const WRAPPED: &str =
    "wrapped(v, half) = { rest = fmod(v + half + shift, 2*half); rest + (rest < 0 ? half : -half) }";

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    define("flipx", &[], "y > 0 ? -x : x, y").z(Untouched),
    define("flipy", &[], "x, x > 0 ? -y : y").z(Untouched),
    define("flipcircle", &[], "x, r2 > w^2 ? y : -y").z(Untouched),
    define("oscilloscope2",
        &[("separation", 1.0), ("frequencyx", PI), ("frequencyy", PI), ("amplitude", 1.0), ("perturbation", 1.0),
          ("damping", 0.0)],
        "wave = amplitude*exp(-damping*abs(x))*cos(tau*frequencyx*x + perturbation*sin(tau*frequencyy*y))
        k = abs(y) <= separation + wave ? -1 : 1; k*x, k*y").z(Untouched),
    define("modulusx", &[("x", 1.0), ("shift", 0.0)], "wrapped(x, own_x), y").using(WRAPPED).z(Untouched),
    define("modulusy", &[("y", 1.0), ("shift", 0.0)], "x, wrapped(y, own_y)").using(WRAPPED).z(Untouched),
    define("linearT", &[("powX", 1.0), ("powY", 1.0)], "raised(x, powX), raised(y, powY)")
        .using(SIGNED_POWER).z(Untouched).jwildfire_defaults(&[("powX", 1.2), ("powY", 0.9)]),
    define("linearT3D", &[("powX", 1.0), ("powY", 1.0), ("powZ", 1.0)],
        "raised(x, powX), raised(y, powY), raised(z, powZ)")
        .using(SIGNED_POWER).jwildfire_defaults(&[("powX", 1.35), ("powY", 0.85), ("powZ", 1.15)]),
    define("splits3D", &[("x", 0.0), ("y", 0.0), ("z", 0.0)],
        "parted(v, gap) = v + (v >= 0 ? gap : -gap); parted(x, own_x), parted(y, own_y), parted(z, own_z)")
        .jwildfire_defaults(&[("x", 0.1), ("y", 0.3), ("z", 0.2)]),
    define("bisplit", &[], "k = 0.1/sin(x); k*cos(x)*cos(y), -k*y").z(Untouched),
];
