//! Variations built on a closed curve about the origin: stars, leaves and hearts.

use std::f64::consts::FRAC_PI_2;

use super::{Definition, flat};
use crate::formula::variations::definition::ParameterList;

/// The radius at an angle is a weighted sum of a polygon with hollow sides, a star, a lituus and a superformula.
/// With `star_capped`, the star's slope stays under a right angle.
const OUTLINE: &str = "slope = tan(star_capped && star_slope > pi/2 - 1e-6 ? pi/2 - 0.05 : star_slope)
    outline(angle) = {
        off_side(count) = { n = max(round(count), 3); abs(mod(abs(angle), tau/n) - pi/n) }
        c = cos(off_side(hypergon_n)); reach = c*sqrt(1 + hypergon_r^2); t = off_side(star_n)
        lobes = abs(cos(super_m/4*angle))^super_n2 + abs(sin(super_m/4*angle))^super_n3
        part(weight, radius) = weight == 0 ? 0 : weight*radius
        part(hypergon, reach <= 1 ? 1 : reach - sqrt(reach^2 - 1)) + part(star, abs(slope/(sin(t) + slope*cos(t))))
            + part(lituus, abs(angle/pi + 1)^-lituus_a) + part(super, lobes^(-1/nonzero(super_n1)))
    }";

#[rustfmt::skip]
const TURNED_OUTLINE: ParameterList = &[
    ("angle", 0.0), ("hypergon", 0.0), ("hypergon_n", 4.0), ("hypergon_r", 1.0),
    ("star", 0.0), ("star_n", 5.0), ("star_slope", FRAC_PI_2), ("star_capped", 1.0), ("lituus", 0.0), ("lituus_a", 1.0),
    ("super", 0.0), ("super_m", 1.0), ("super_n1", 1.0), ("super_n2", 1.0), ("super_n3", 1.0),
];
const STILL_OUTLINE: ParameterList = TURNED_OUTLINE.split_at(1).1;

const fn outlined(name: &'static str, parameters: ParameterList, text: &'static str) -> Definition {
    flat(name, parameters, text)
        .using(OUTLINE)
        .switches(&["hypergon", "star", "star_capped", "lituus", "super"])
        .jwildfire_defaults(&[("star_slope", 2.0), ("star_capped", 0.0), ("super_n3", 0.0)])
}

/// The share `filled` of the points lies within the curve, and the rest on it.
const FILLED: &str = "depth = filled > random() ? random() : 1";

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    // These turn the outline's inside, open a hole of its shape, invert in it, and push outwards by it.
    outlined("w", TURNED_OUTLINE,
        "turned = mod(phi + angle + pi, tau) - pi; rim = outline(phi); k = r*outline(turned)/rim
        r <= rim ? k*cos(turned) : x, r <= rim ? k*sin(turned) : y"),
    outlined("x", STILL_OUTLINE, "k = hypot(r, outline(phi)); k*cos(phi), k*sin(phi)"),
    outlined("y", STILL_OUTLINE, "k = outline(phi)^2/r2; k*x, k*y"),
    outlined("z", STILL_OUTLINE, "k = r + outline(phi); k*cos(phi), k*sin(phi)"),
    flat("rose_wf", &[("amp", 0.5), ("waves", 4.0), ("filled", 0.85)],
        "k = depth*amp*cos(round(waves)*theta); k*sin(theta), k*cos(theta)").using(FILLED),
    flat("cloverleaf_wf", &[("filled", 0.85)],
        "k = depth*(sin(2*theta) + sin(6*theta)/4); k*sin(theta), k*cos(theta)").using(FILLED),
    flat("cannabiscurve_wf", &[("filled", 0.85)],
        "k = depth*(1 + 0.9*cos(8*theta))*(1 + 0.1*cos(24*theta))*(0.9 + 0.1*cos(200*theta))*(1 + sin(theta))
        k*cos(theta), -k*sin(theta)").using(FILLED),
    flat("maple_leaf", &[("filled", 0.5)],
        "t = theta - pi/2; c(n) = cos(n*t); notch = 1 - c(1)^10*c(3)^2; teeth = 1 - sin(6*t)^10; waist = 1 - c(1)^4
        lobes(n) = 1 + c(6)^2 + (c(6)*c(n))^10/5
        depth*sin(2*t)*waist*notch*(lobes(24) + teeth*c(30)^12/9),
        depth*1.05*c(2)*(waist + (c(1)*c(3))^10/2)*(lobes(18) + teeth*notch*(c(30)^4/4 + c(30)^12/10))").using(FILLED),
    flat("japanese_maple_leaf", &[("filled", 0.15)],
        "t = (theta + pi)/2; c(n) = cos(n*t); notch = 1 - c(1)^10*c(3)^2; gaps = 1 - sin(8*t)^10; k = 0.667*depth
        lobes = 4/15 + c(8)^2 + (c(8)*c(24))^10/5; teeth = c(80)^2/6 + c(80)^10/15
        k*sin(2*t)*(lobes + teeth)*gaps*(1 + sin(t))*(notch + c(1)^9*c(5)^10/30),
        k*c(2)*(lobes + teeth*notch*gaps)*(1 + sin(t) + (c(1)*c(3))^10)").using(FILLED),
    flat("heart_wf", &[("scale_x", 1.0), ("scale_t", 1.0), ("shift_t", 0.0), ("scale_r_left", 1.0), ("scale_r_right", 1.0)],
        "t = min(60/pi*theta*(theta < 0 ? -scale_r_left : scale_r_right) - shift_t, 60); arch = 0.001*t*(40 - t)
        (theta < 0 ? -r : r)*scale_x*(arch + 1.2)*sin(pi/180*t), -r*(arch + 0.4)*cos(pi/180*t)"),
    // The lower half of the unit disc makes a drop's head, and the upper half its tail.
    flat("yin_yang", &[("radius", 0.5), ("ang1", 0.0), ("ang2", 0.0), ("dual_t", 1.0), ("outside", 0.0)],
        "is_second = dual_t >= 0.5 && random() > 0.5; angle = pi*(is_second ? ang2 : ang1)
        small = is_second ? 1 - clamp(radius, 0, 1) : clamp(radius, 0, 1); side = is_second ? -1 : 1
        u = x*cos(angle) - y*sin(angle); v = x*sin(angle) + y*cos(angle)
        chord = sqrt(1 - v^2); along = 2*chord - 1; centre = (small - 1)*(1 - u/chord)/2; beyond = outside >= 0.5
        r2 >= 1 ? beyond*x : side*(v > 0 ? along*(1 + centre) + centre : u*(1 - small) + small),
        r2 >= 1 ? beyond*y : side*(v > 0 ? 2*v*sqrt(chord/(1 + chord))*(1 + centre) : v*(1 - small))")
        .switches(&["dual_t", "outside"]),
];
