//! Blurs that grow with the distance from a point: along the axes, in polar form, round, in boxes, or logarithmic.

use super::{Definition, define};
use crate::formula::variations::definition::ParameterList;

/// Each defines `moved(axis, …)` once for the three axes, which are numbered from 0.
const SHARED: &str = "distance(a, b, c) = sqrt((x - a)^2 + (y - b)^2 + (z - c)^2)
    reach_at(far, is_inverted, least, rate) = max(0.04*rate*((is_inverted == 0 ? far : max(1 - far, 0)) - least), 0)
    centred() = random() - 0.5
    radius = sqrt(r2 + z^2); latitude = z == 0 ? 0 : atan2(z, r)
    polar(axis, size, angle, lift) = axis == 2 ? size*sin(lift) : size*cos(lift)*(axis == 0 ? cos(angle) : sin(angle))
    wrapped(v) = fract(abs(v))";

#[rustfmt::skip]
const OF_SECOND: ParameterList = &[
    ("scatter", 1.0), ("mindist", 0.5), ("mul_x", 1.0), ("mul_y", 1.0), ("mul_z", 0.0), ("mul_c", 0.0),
    ("x0", 0.0), ("y0", 0.0), ("z0", 0.0), ("invert", 0.0), ("type", 0.0),
];

/// It blurs to one side only, and in polar form its z lacks the radius.
#[rustfmt::skip]
const SECOND: Definition = define("falloff2", OF_SECOND,
    "reach = reach_at(distance(x0, y0, z0), invert, mindist, scatter)
    a = reach*random(); b = reach*random(); c = reach*random()
    new_color = mul_c == 0 ? color : wrapped(color + mul_c*reach*random())
    moved(axis, v, gain, step) =
        type == 1 ? polar(axis, axis == 2 ? 1 : radius + mul_x*a, phi + mul_y*b, latitude + mul_z*c)
        : v + gain*(type == 2 ? polar(axis, a, pi*c, tau*b) : step)
    moved(0, x, mul_x, a), moved(1, y, mul_y, b), moved(2, z, mul_z, c)")
    .using(SHARED).switches(&["mul_c", "invert", "type"]);

/// `$spin` is the gain of the angle in polar form, and `$color` the new colour, given `shifted`.
macro_rules! third {
    ($name:literal, $spin:literal, $color:literal) => {
        define(
            $name,
            &[
                ("blur_type", 0.0),
                ("blur_shape", 0.0),
                ("blur_strength", 1.0),
                ("min_distance", 0.5),
                ("invert_distance", 0.0),
                ("mul_x", 1.0),
                ("mul_y", 1.0),
                ("mul_z", 0.0),
                ("mul_c", 0.0),
                ("center_x", 0.0),
                ("center_y", 0.0),
                ("center_z", 0.0),
                ("alpha", 0.0),
            ],
            concat!(
                "far = blur_shape == 0 ? distance(center_x, center_y, center_z)
                    : max(abs(x - center_x), max(abs(y - center_y), abs(z - center_z)))
                reach = reach_at(far, invert_distance, min_distance, blur_strength)
                a = centred(); b = centred(); c = centred(); d = centred()
                eased(v) = v > 0 ? (e + 1 + log(v))/4 : 0
                logarithmic(gain, draw) = eased(gain)*sign(draw)*(1 + log(1 + abs(draw)))/e*mix(reach, eased(reach), alpha)
                shifted = wrapped(color + (blur_type > 1 ? logarithmic(mul_c, d) : mul_c*reach*d))
                spin = ",
                $spin,
                "; new_color = ",
                $color,
                "
                moved(axis, v, gain, draw) =
                    blur_type == 1 ? polar(axis, radius + mul_x*reach*a, phi + spin*reach*b, latitude + mul_z*reach*c)
                    : v + (blur_type > 1 ? logarithmic(gain, draw) : gain*polar(axis, reach*a, pi*reach*c, tau*reach*b))
                moved(0, x, mul_x, a), moved(1, y, mul_y, b), moved(2, z, mul_z, c)"
            ),
        )
        .using(SHARED)
        .switches(&["blur_type", "blur_shape", "invert_distance"])
    };
}

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    // In polar form it takes the distance from its centre for the radius.
    define("falloff",
        &[("scatter", 1.0), ("mindist", 0.5), ("mul_x", 1.0), ("mul_y", 1.0), ("mul_z", 0.0),
          ("x0", 0.0), ("y0", 0.0), ("z0", 0.0), ("invert", 0.0), ("type", 0.0), ("boxpow", 2.0)],
        "far = distance(x0, y0, z0); reach = reach_at(far, invert, mindist, scatter); box = min(reach, 0.9) + 0.1
        a = centred(); b = centred(); c = centred()
        moved(axis, v, gain, draw) =
            type == 0 ? w*(v + gain*reach*draw)
            : type == 1 ? w*polar(axis, far + mul_x*reach*a, phi + mul_y*reach*b, asin(z/nonzero(far)) + mul_z*reach*c)
            : w*mix(v, floor(v/box) + box*draw, gain*reach) + gain*reach/box*draw^round(boxpow)
        moved(0, x, mul_x, a), moved(1, y, mul_y, b), moved(2, z, mul_z, c)")
        .using(SHARED).weighted().switches(&["invert", "type", "boxpow"]),
    SECOND,
    SECOND.named("post_falloff2_jwildfire").blur(),
    define("falloff2_fractorium", OF_SECOND,
        "reach = reach_at(distance(x0, y0, z0), invert, mindist, scatter)
        a = reach*centred(); b = reach*centred(); c = reach*centred()
        new_color = wrapped(color + mul_c*reach*centred())
        moved(axis, v, gain, step) =
            floor(type) == 1 ? polar(axis, radius + mul_x*a, phi + mul_y*b, latitude + mul_z*c)
            : v + gain*(type < 1 ? step : polar(axis, a, pi*c, tau*b))
        moved(0, x, mul_x, a), moved(1, y, mul_y, b), moved(2, z, mul_z, c)")
        .using(SHARED).switches(&["invert", "type"]),
    third!("falloff3", "mul_y", "shifted"),
    third!("falloff3_jwildfire", "mul_y + 5*alpha/sqrt(max(blur_strength, 1e-6))", "is_pre ? color : shifted"),
];
