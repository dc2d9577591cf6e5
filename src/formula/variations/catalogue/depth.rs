//! Variations that make, turn or remove depth, and those of flam3's that Apophysis carried into 3D.

use super::classic::{BRANCH, classic};
use super::{Definition, define};
use crate::formula::variations::definition::FlatZ::Plain;

/// `with_z(v, k)` is v + k·z, and costs nothing in a map without z.
const WITH_Z: &str = "with_z(v, k) = z == 0 ? v : v + k*z";

/// The weight is the angle, in quarter turns.
const fn turn(name: &'static str, text: &'static str) -> Definition {
    define(name, &[], text).using("c = cos(w*pi/2); s = sin(w*pi/2)").weighted()
}

const ABOUT_X: Definition = turn("rotate_x", "kept_x = 0; x, z == 0 ? y*c : y*c + z*s, z*c - y*s");
const ABOUT_Y: Definition = turn("rotate_y", "kept_y = 0; z == 0 ? x*c : x*c - z*s, y, x*s + z*c");

/// Either side of a plane, by chance. It ignores its weight, and replaces the earlier terms.
const fn mirror(name: &'static str, text: &'static str) -> Definition {
    let prelude = "kept_x = 0; kept_y = 0; kept_z = 0; either(v) = random() < 0.5 ? v : -v";
    define(name, &[], text).using(prelude).weighted().z(Plain)
}

const CURL: Definition = define(
    "curl3D",
    &[("cx", 0.0), ("cy", 0.0), ("cz", 0.0)],
    "far = r2 + z^2; k = 1/(1 + 2*with_z(cx*x - cy*y, cz) + (cx^2 + cy^2 + cz^2)*far)
    k*(x + cx*far), k*(y - cy*far), k*(z + cz*far)",
)
.using(WITH_Z);

const Z_ALONE: Definition = define("zscale", &[], "0, 0, w*z").weighted();

const DEPTH: Definition = define(
    "depth",
    &[("power", 1.0)],
    "k = z == 0 ? 0 : abs(z)^power; entry_x + k*x, entry_y + k*y, entry_z + k*z",
)
.switches(&["power"]);

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    define("linear3D", &[], "x, y, z"),
    define("spherical3D", &[], "k = w/(r2 + z^2 + eps); k*x, k*y, k*z").weighted(),
    define("hemisphere", &[], "k = w/sqrt(r2 + 1); k*x, k*y, k").weighted(),
    classic("cylinder").named("cylinder_apo"),
    define("blob3D", &[("low", 0.0), ("high", 1.0), ("waves", 1.0)],
        "wave = sin(waves*theta); k = mix(low, high, 0.5 + 0.5*wave); k*x, k*y, k*r*wave")
        .jwildfire_defaults(&[("low", 0.3), ("high", 1.2), ("waves", 6.0)]),
    define("julia3D", &[("power", 2.0)],
        "angle = (phi + tau*branch)/power; height = z == 0 ? 0 : z/abs(power); far = r2 + height^2
        size = far^(0.5/power); k = z == 0 ? size : size*r/sqrt(far)
        k*cos(angle), k*sin(angle), size*height/sqrt(far)").using(BRANCH),
    define("julia3Dz", &[("power", 2.0)], "angle = (phi + tau*branch)/power; k = r2^(0.5/power)
        k*cos(angle), k*sin(angle), k*z/nonzero(r*abs(power))").using(BRANCH),
    define("blur3D", &[], "size = bell(); tilt = pi*random(); k = size*sin(tilt); angle = tau*random()
        k*cos(angle), k*sin(angle), size*cos(tilt)").blur(),
    CURL.jwildfire_defaults(&[("cy", 0.05), ("cz", 0.05)]),
    // The weight scales the parameters. `cy` has one sign above the line and the other below, as in Apophysis.
    define("post_curl3D", CURL.parameters,
        "far = r2 + z^2; k = 1/(1 + 2*w*with_z(cx*x - cy*y, cz) + w^2*(cx^2 + cy^2 + cz^2)*far)
        k*(x + w*cx*far), k*(y + w*cy*far), k*(z + w*cz*far)").using(WITH_Z).weighted(),
    CURL.named("post_curl3D_fractorium"),

    define("flatten", &[], "kept_z = 0; 0, 0, 0").weighted().blur(),
    // It flattens the sum, which has not begun.
    define("pre_flatten_jwildfire", &[], "x, y").weighted().z(Plain),
    define("post_flatten_jwildfire", &[], "x, y, z*max(1 - abs(w), 0)").weighted(),
    Z_ALONE,
    Z_ALONE.named("pre_zscale_fractorium"),
    Z_ALONE.named("post_zscale_fractorium"),
    define("pre_zscale", &[], "x, y, w*z").weighted(),
    define("post_zscale", &[], "x, y, w*z").weighted(),
    define("post_zscale_wf", &[("ztranslate", 0.0)], "kept_z = 0; 0, 0, w*z + ztranslate").weighted().blur(),
    define("ztranslate", &[], "0, 0, w").weighted().blur(),
    define("zblur", &[], "0, 0, w*bell()").weighted().blur(),
    define("zcone", &[], "0, 0, w*r").weighted(),
    define("pre_zcone", &[], "x, y, w*r").weighted(),
    define("post_zcone", &[], "x, y, w*r").weighted(),
    DEPTH,
    DEPTH.named("post_depth_jwildfire").blur(),

    ABOUT_X, ABOUT_X.named("pre_rotate_x"), ABOUT_X.named("post_rotate_x"),
    ABOUT_Y, ABOUT_Y.named("pre_rotate_y"), ABOUT_Y.named("post_rotate_y"),
    turn("rotate_z", "kept_z = 0; x*c + y*s, y*c - x*s").z(Plain),
    mirror("mirror_x", "either(x), y"),
    mirror("mirror_y", "x, either(y)"),
    mirror("mirror_z", "x, y, either(z)"),
];
