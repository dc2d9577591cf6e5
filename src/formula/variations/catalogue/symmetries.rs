//! JWildfire's mirrors and rotations, and its plain maps of the plane.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use super::{Definition, define, flat};

/// The prelude gives the wave, from the sine or cosine that is asked for and from the other.
#[rustfmt::skip]
const DAMPED_WAVES: Definition = flat("waves2_wf",
    &[("scalex", 0.25), ("scaley", 0.5), ("freqx", FRAC_PI_2), ("freqy", FRAC_PI_4), ("use_cos_x", 1.0),
      ("use_cos_y", 0.0), ("dampx", 0.0), ("dampy", 0.0)],
    "moved(v, t, scale, use_cos, damp) =
        exp(damp)*(v + exp(damp)*scale*(round(use_cos) == 1 ? wave(cos(t), sin(t)) : wave(sin(t), cos(t))))
    moved(x, freqx*y, scalex, use_cos_x, dampx), moved(y, freqy*x, scaley, use_cos_y, dampy)")
    .switches(&["use_cos_x", "use_cos_y", "dampx", "dampy"]);

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    // Two mirror images, the weight apart and each turned. For z, JWildfire turns about the height `centre_y`.
    define("post_axis_symmetry_wf",
        &[("axis", 0.0), ("centre_x", 0.25), ("centre_y", 0.5), ("centre_z", 0.5), ("rotation", 30.0),
          ("x1colorshift", 0.0), ("y1colorshift", 0.0), ("z1colorshift", 0.0),
          ("x2colorshift", 0.0), ("y2colorshift", 0.0), ("z2colorshift", 0.0)],
        "n = clamp(round(axis), 0, 2); side = random() < 0.5 ? 1 : -1; c = cos(pi/180*rotation); s = side*sin(pi/180*rotation)
        u = n == 0 ? side*(x - centre_x + w/2) : x - centre_x
        v = n == 0 ? y - centre_y : side*((n == 1 ? y - centre_y : z - centre_z) + w/2); turned = v*c - u*s
        first = n == 0 ? x1colorshift : n == 1 ? y1colorshift : z1colorshift
        second = n == 0 ? x2colorshift : n == 2 ? z2colorshift : rotation == 0 ? 0 : y2colorshift
        acts = abs(w) > 1e-8; new_color = acts ? fmod(color + (side > 0 ? first : second), 1) : color
        acts ? centre_x + u*c + v*s : x, acts && n != 2 ? centre_y + turned : y,
        acts && n == 2 ? (rotation == 0 ? centre_z : centre_y) + turned : z")
        .weighted().switches(&["axis"]),
    flat("post_point_symmetry_wf", &[("centre_x", 0.25), ("centre_y", 0.5), ("order", 3.0), ("colorshift", 0.0)],
        "n = max(round(order), 1); copy = floor(n*random()); angle = tau/n*copy; u = w*(x - centre_x); v = w*(y - centre_y)
        new_color = fmod(color + copy*colorshift, 1)
        centre_x + u*cos(angle) + v*sin(angle), centre_y + v*cos(angle) - u*sin(angle)").weighted().switches(&["order"]),
    // The eight symmetries of a square.
    flat("sym_ng12", &[("space", 0.0), ("spacex", 0.0), ("spacey", 0.0)],
        "swaps = random() < 0.5; mirrored(v) = random() < 0.5 ? v : -v
        mirrored((swaps ? y : x) + space + spacex), mirrored((swaps ? x : y) + space + spacey)"),
    // The six of a triangle, in two places.
    flat("sym_ng15", &[("radius", 0.0), ("stepx", 0.0), ("stepy", 0.0)],
        "gap = abs(radius)/sqrt(2); u = x + gap; v = random() < 0.5 ? y + gap : -y - gap
        third = floor(3*random()) - 1; c = 0.866*third; s = third == 0 ? -1 : 0.5; place = random() < 0.5 ? 0.5 : -0.5
        u*c - v*s + place*stepx, u*s + v*c + place*stepy"),
    DAMPED_WAVES.using("wave(asked, other) = asked"),
    DAMPED_WAVES.using("wave(asked, other) = asked^2").named("waves3_wf"),
    DAMPED_WAVES.using("wave(asked, other) = asked^2*other").named("waves4_wf"),
    flat("bi_linear", &[], "y, x"),
    flat("layered_spiral", &[("radius", 1.0)], "radius*x*cos(r2), radius*x*sin(r2)"),
    // From a disc to a square. The difference of r2 and the root is worked out, to keep its digits.
    flat("invsquircular", &[],
        "corner = 4*(x*y)^2/w; k = sqrt(r2*(r2*(1 - w) + corner)/(2*(r2 + sqrt(r2*(w*r2 - corner))))); k/x, k/y")
        .weighted(),
    // The two smaller squares of a Pythagoras tree, in a plane that wraps.
    flat("dc_dmodulus",
        &[("x", 2.0), ("y", 2.0), ("angle", 45.0), ("shiftx", 0.0), ("shifty", 0.0), ("color1", 0.0), ("speed1", 0.0),
          ("color2", 1.0), ("speed2", 0.0), ("square", 1.0)],
        "wrapped(v, half) = v > half ? fmod(v + half, 2*half) - half : v < -half ? half - fmod(half - v, 2*half) : v
        u = wrapped(x, own_x); v = wrapped(y, own_y); c = cos(pi/180*angle); s = sin(pi/180*angle)
        is_first = random() < c^2
        wide = shiftx + (is_first ? c*(c*u + s*v) + own_x : s*(c*u + s*v))
        high = shifty + (is_first ? c*(c*v - s*u) - own_y : s*(c*v - s*u))
        tinted(old, by_first) = by_first ? mix(color1, old, (1 + speed1)/2) : mix(color2, old, (1 + speed2)/2)
        earlier = 0.5; for i from 1 to 8 { earlier = tinted(earlier, random() < c^2) }
        new_color = fmod(tinted(earlier, is_first), 1)
        square >= 0.5 ? wrapped(wide, own_x) : wide, square >= 0.5 ? wrapped(high, own_y) : high")
        .switches(&["square"])
        .caveat("speed1 != -1 || speed2 != -1", "blends its colour from random earlier choices, and not from its own"),
];
