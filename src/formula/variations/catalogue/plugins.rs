//! Flat variations that flam3 lacks, and that many flames of Apophysis, Fractorium and JWildfire have.

use super::{Definition, define};
use crate::formula::variations::definition::FlatZ::Untouched;

/// A twisted bubble in each cell of a grid. Its versions differ in how far `gain` zooms in.
macro_rules! bubble_wrap {
    ($name:literal, $gain:literal, $zoom:literal) => {
        define(
            $name,
            &[("cellsize", 1.0), ("space", 0.0), ("gain", $gain), ("inner_twist", 0.0), ("outer_twist", 0.0)],
            "rim = zoom*radius > 2 ? 1 : zoom*radius/((zoom*radius)^2/4 + 1)
            u = mod(x, cellsize) - cellsize/2; v = mod(y, cellsize) - cellsize/2; near = u^2 + v^2
            k = zoom*radius/rim/(zoom^2/4*near + 1); angle = mix(inner_twist, outer_twist, k^2*near/radius^2)
            inside = near <= radius^2
            inside ? x - u + k*(u*cos(angle) + v*sin(angle)) : x,
            inside ? y - v + k*(v*cos(angle) - u*sin(angle)) : y",
        )
        .using(concat!("radius = 0.5*cellsize/(1 + space^2); zoom = ", $zoom, " + 1e-6"))
    };
}

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    define("move", &[("x", 0.0), ("y", 0.0)], "own_x, own_y").z(Untouched),
    define("shift", &[("x", 0.0), ("y", 0.0), ("angle", 0.0)], "c = cos(pi/180*angle); s = sin(pi/180*angle)
        x + (c*own_x - s*own_y), y - (c*own_y + s*own_x)").z(Untouched)
        .jwildfire_defaults(&[("x", 0.1), ("y", 0.06), ("angle", 12.25)])
        .jwildfire_names(&[("shift_x", "x"), ("shift_y", "y")]),
    define("rotate", &[("angle", 0.0)], "c = cos(pi/180*angle); s = sin(pi/180*angle); c*x - s*y, s*x + c*y")
        .z(Untouched),
    define("blur_circle", &[], "k = sqrt(random()); angle = tau*random(); k*cos(angle), k*sin(angle)").blur(),
    define("blur_square", &[], "2*random() - 1, 2*random() - 1").blur().z(Untouched),
    define("sineblur", &[("power", 1.0)],
        "k = acos(2*random()^power - 1)/pi; angle = tau*random(); k*cos(angle), k*sin(angle)")
        .blur().z(Untouched),
    define("gaussian", &[], "size = w*bell(); angle = tau*random(); x + size*cos(angle), y + size*sin(angle)")
        .weighted().z(Untouched),
    // The weight scales the parameters, and not the result.
    define("post_curl", &[("c1", 0.0), ("c2", 0.0)],
        "u = 1 + w*(c1*x + c2*(x^2 - y^2)); v = w*y*(c1 + 2*c2*x); k = 1/(u^2 + v^2)
        k*(x*u + y*v), k*(y*u - x*v)").weighted().z(Untouched),
    bubble_wrap!("bwraps", 1.0, "gain^2/(radius + 1e-6)"),
    bubble_wrap!("bwraps_fractorium", 1.0, "gain^2"),
    bubble_wrap!("bwraps2", 2.0, "gain^2/cellsize"),
    bubble_wrap!("bwraps7", 2.0, "gain^2"),
    define("epispiral", &[("n", 6.0), ("thickness", 0.0), ("holes", 1.0)],
        "k = ((thickness == 0 ? 1 : thickness*random())/cos(n*phi) - holes)/r; k*x, k*y").z(Untouched),
    define("epispiral_wf", &[("waves", 4.0)], "k = 0.5/(r*cos(waves*theta)); k*x, k*y").z(Untouched),
    define("wdisc", &[], "k = phi/pi; angle = pi/(r + 1); (k > 0 ? -k : k)*cos(angle), k*sin(angle)").z(Untouched),
];
