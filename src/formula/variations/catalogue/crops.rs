//! Variations that keep the points in a shape, and move or hide the others.

use super::super::definition::FlatZ::{Plain, Untouched};
use super::{Definition, define};

#[rustfmt::skip]
const CROP: Definition = define("crop",
    &[("left", -1.0), ("top", -1.0), ("right", 1.0), ("bottom", 1.0), ("scatter_area", 0.0), ("zero", 0.0)],
    "gone ? 0 : within(x, left, right), gone ? 0 : within(y, top, bottom)").switches(&["zero"]);

macro_rules! in_rectangle {
    ($text:literal) => {
        concat!(
            $text,
            "\nis_out(v, a, b) = v < min(a, b) || v > max(a, b)
            gone = zero >= 0.5 && (is_out(x, left, right) || is_out(y, top, bottom))
            within(v, a, b) = {
                depth = scatter/2*abs(a - b)*random()
                v < min(a, b) ? min(a, b) + depth : v > max(a, b) ? max(a, b) - depth : v
            }"
        )
    };
}

/// The centre is not scaled by the weight. The prelude says whether the points outside are dropped.
macro_rules! in_circle {
    ($text:literal) => {
        concat!(
            "u = x - own_x; v = y - own_y; far = hypot(u, v); gone = drops && far > radius
            k = w*(far > radius ? (radius + clamp(scatter_area, -1, 1)/2*random())/far : 1)\n",
            $text,
            "\ngone ? 0 : k*u + own_x, gone ? 0 : k*v + own_y"
        )
    };
}

#[rustfmt::skip]
const CIRCLECROP: Definition = define("circlecrop",
    &[("radius", 1.0), ("x", 0.0), ("y", 0.0), ("scatter_area", 0.0), ("zero", 1.0)],
    in_circle!("kept_x = gone ? 0 : sum_x; kept_y = gone ? 0 : sum_y"))
    .using("drops = zero >= 1").weighted().switches(&["zero"]);

/// `rim` is the distance of a polygon's side in the point's direction. A negative power keeps the outside.
#[rustfmt::skip]
const CROPN: Definition = define("cropn", &[("power", 5.0), ("radius", 1.0), ("scatterdist", 0.0), ("zero", 0.0)],
    "k = (r > rim) != (power > 0) ? 1 : zero == 1 ? 0 : (rim + scatterdist/2*random())/r; k*x, k*y")
    .using("sector = tau/max(abs(power), 2); part = mod(phi + pi, sector); slant = cos(min(part, sector - part))
        rim = slant > 0 ? radius/slant : 1")
    .z(Untouched).switches(&["zero"]);

/// A point outside a rectangle goes to a band inside it, which is mitred at the corners. The weight has no
/// effect. The prelude gives the half sizes, and says whether it acts as in Fractorium.
#[rustfmt::skip]
const CROB: Definition = define("crob",
    &[("top", -1.0), ("bottom", 1.0), ("left", -1.0), ("right", 1.0), ("blur", 1.0), ("ratioBlur", 0.5), ("directBlur", 2.0)],
    "x0 = low(left, right); x1 = high(left, right); y0 = low(top, bottom); y1 = high(top, bottom)
    half_x = half(x0, x1); half_y = half(y0, y1); is_soft = round(blur) != 0
    band = is_soft ? ratioBlur*min(half_x, half_y) : 0
    is_out = x < x0 + band || x > x1 - band || y < y0 + band || y > y1 - band
    is_upright = random()*(half_x + half_y) < half_y; length = is_upright ? half_y : half_x
    draw() = band*(1 - random())^max(directBlur, 0)
    depth = draw(); for attempt from 1 to 5 while random()*length < depth { depth = draw() }
    along = mix(depth, length, random()); u = is_upright ? depth : along; v = is_upright ? along : depth
    is_fair = is_upright || !is_fractoriums
    moved(p, first, last, inset) = !is_out ? p : !is_soft ? 0 : is_fair && random() < 0.5 ? first + inset : last - inset
    new_x = moved(x, x0, x1, u); new_y = moved(y, y0, y1, v)
    passed_x = is_fractoriums ? new_x : x; passed_y = is_fractoriums ? new_y : y
    is_fractoriums && !is_out ? 0 : new_x, is_fractoriums && !is_out ? 0 : new_y")
    .weighted().z(Untouched).switches(&["blur"]);

macro_rules! with_sides_in_order {
    ($text:literal) => {
        concat!("low(a, b) = a == b ? -1 : min(a, b); high(a, b) = a == b ? 1 : max(a, b)\n", $text)
    };
}

/// A polygon of `sides`, whose sides are at a distance of 1. `rim` is its distance `t` of a sector from the
/// middle of a side, up to ½, with the corners rounded and the whole raised to `distortion`.
macro_rules! with_polygon {
    ($text:expr) => {
        concat!(
            "sides = max(abs(power), 2); sector = tau/sides
            rim(t) = {
                rounding = roundstr == 0 ? 0 : 2*roundstr/(sides*sin(sector/2))*(2*t)^roundwidth
                distortion == 0 ? 1 : abs(mix(1/cos(t*sector), 1, rounding))^distortion
            }\n",
            $text
        )
    };
}

/// Crops the point (`u`, `v`) to a polygon, or to a wedge if |power| < 2. `gone` says that it is cropped; it then
/// goes to the angle `side` of the wedge, or `stray` past the polygon's `limit`. Where the programs replay the
/// last point that was kept, it is hidden and goes to the origin, from which later maps make only dots.
macro_rules! smartly_cropped {
    ($text:literal) => {
        with_polygon!(concat!(
            "is_wedge = abs(power) < 2; keeps_inside = (power > 0) == (radius > 0)
            far = hypot(u, v); angle = atan2(v, u); fuzz = edge*(random() - 0.5); stray = scatter*random() + offset
            part = fract((angle + pi)/sector); shape = rim(min(part, 1 - part)); limit = shape*(abs(radius) + fuzz)
            gone = (is_wedge ? 2*fmod(angle/tau + 1 + fuzz, 1) > abs(power) : far > limit) == keeps_inside
            side = pi*(random() < 0.5 ? abs(power) + stray + fuzz : -stray - fuzz)
            replays = gone && mode == 2; hide = replays || is_hidden\n",
            $text
        ))
    };
}

const REPLAY: &str = "hides the points that cropmode 2 replaces by earlier ones, so the rest may be dimmer";

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    CROP.using(in_rectangle!("scatter = scatter_area")),
    Definition {
        text: "hide = gone; kept_x = 0; kept_y = 0
            gone ? 0 : within(x, left, right), gone ? 0 : within(y, top, bottom)",
        ..CROP.named("crop_jwildfire").using(in_rectangle!("scatter = clamp(scatter_area, -1, 1)"))
    },
    CIRCLECROP,
    Definition { text: in_circle!(""), ..CIRCLECROP.named("circlecrop_fractorium").z(Plain) },
    Definition {
        text: in_circle!("kept_x = gone ? 0 : is_pre ? x : sum_x; kept_y = gone ? 0 : is_pre ? y : sum_y
            hide = gone; passed_x = u; passed_y = v"),
        ..CIRCLECROP.named("circlecrop_jwildfire").using("drops = round(zero) == 1")
    },
    // Outside the ring, Fractorium exchanges x and y.
    define("circlecrop2", &[("inner", 0.5), ("outer", 1.0), ("zero", 1.0)],
        "rim = max(inner, outer); is_out = r > rim || r < min(inner, outer); k = zero > 0 ? 0 : rim
        is_out ? k*sin(phi) : x, is_out ? k*cos(phi) : y").z(Untouched),
    define("bcircle", &[("scale", 1.0), ("borderwidth", 0.0)],
        "far = abs(scale)*r; k = far <= 1 ? scale : borderwidth == 0 ? 0 : scale/far*(1 + abs(borderwidth)/5*random())
        k*x, k*y").z(Untouched),
    CROPN,
    Definition {
        text: "k = (r > abs(rim)) != (power > 0) ? 1 : zero == 0 ? 0 : (rim + scatterdist*random())/nonzero(r); k*x, k*y",
        ..CROPN.named("cropn_fractorium")
    },
    // Fractorium adds nothing for the inside, crops for the later terms too, and has only one half of one of
    // the sides that lie along x.
    CROB.using(with_sides_in_order!("half(a, b) = (abs(b) - a)/2; is_fractoriums = 1")),
    CROB.named("crob_jwildfire").jwildfire_defaults(&[("ratioBlur", 0.05)])
        .using(with_sides_in_order!("half(a, b) = (b - a)/2; is_fractoriums = 0")),
    define("hexcrop", &[("scale_x", 1.0), ("scale_y", 1.0), ("center_x", 0.0), ("center_y", 0.0), ("dropoff", 1e10)],
        "u = x + center_x; v = y + center_y; height = abs(v/scale_y)/sqrt(9/8)
        is_in = height < 1 && abs(u/scale_x) < mix(sqrt(2), 0.5, height)
        kept_x = is_in ? sum_x : 0; kept_y = is_in ? sum_y : 0
        is_in ? w*u : dropoff, is_in ? w*v : dropoff").weighted(),
    // Cuts a disc from each corner of a polygon, which leaves a hyperbolic one.
    define("hypercrop", &[("n", 4.0), ("rad", 1.0), ("zero", 0.0)],
        "half = pi/nonzero(n); angle = half*(2*floor(phi/(2*half)) + 1); size = rad*tan(half)
        u = cos(angle)/cos(half); v = sin(angle)/cos(half); far = hypot(x - u, y - v); gone = far < size
        moved(p, corner) = !gone ? p : zero > 1.5 ? corner : zero > 0.5 ? 0 : mix(corner, p, size/far)
        moved(x, u), moved(y, v), gone ? 0 : z").switches(&["zero"]),
    // Stretches circles into polygons.
    define("smartshape",
        &[("power", 4.0), ("roundstr", 0.0), ("roundwidth", 1.0), ("distortion", 1.0), ("compensation", 0.0)],
        with_polygon!("turns = (phi + pi)/sector; side = round(turns); off = turns - side
        t = compensation > 0 && distortion >= 1 ? atan(2*off*tan(sector/2))/sector : off
        k = r*rim(abs(t)); angle = (side + t)*sector - pi; k*cos(angle), k*sin(angle)"))
        .z(Untouched).switches(&["roundstr", "roundwidth", "distortion", "compensation"]),
    // `static` says which point is cropped, the sum or the one that its terms saw, and whether the result
    // is added to the sum.
    define("post_smartcrop",
        &[("power", 4.0), ("radius", 1.0), ("roundstr", 0.0), ("roundwidth", 1.0), ("distortion", 1.0), ("edge", 0.0),
          ("scatter", 0.0), ("offset", 0.0), ("rotation", 0.0), ("cropmode", 1.0), ("static", 1.0)],
        smartly_cropped!("drops = replays || gone && mode == 0 && !is_wedge
        size = is_wedge || mode == -1 ? far : limit + shape*stray; turn = is_wedge ? side : angle + rotation*sector
        adds = gone ? static > -1 && static <= 1 : static <= 0
        result(sum, entry, cropped, moved) = (adds ? sum : 0) + (drops ? 0 : w*(gone ? moved : static >= 3 ? entry : cropped))
        result(x, entry_x, u, size*cos(turn)), result(y, entry_y, v, size*sin(turn)), result(z, entry_z, height, height)"))
        .using("mode = clamp(cropmode, -1, 2)
            u = static > 1 ? x : entry_x; v = static > 1 ? y : entry_y; height = static > 1 ? z : entry_z")
        .weighted().switches(&["power", "roundstr", "roundwidth", "distortion", "cropmode", "static"])
        .caveat("cropmode >= 2", REPLAY),
    // A point inside a wedge is left alone, whatever the weight.
    define("post_smartcrop_jwildfire",
        &[("power", 4.0), ("radius", 1.0), ("roundstr", 0.0), ("roundwidth", 1.0), ("distortion", 1.0), ("edge", 0.0),
          ("scatter", 0.0), ("offset", 0.0), ("cropmode", 1.0), ("static", 2.0)],
        smartly_cropped!("size = is_wedge ? far : (mode > 0 ? limit : 0) + shape*stray; turn = is_wedge ? side : angle
        adds = gone ? source == 0 || source == 1 : is_wedge || source <= 0
        result(sum, cropped, moved) = (adds ? sum : 0) + (replays ? 0 : w*(gone ? moved : is_wedge ? 0 : cropped))
        result(x, u, size*cos(turn)), result(y, v, size*sin(turn)), result(z, height, height)"))
        .using("mode = clamp(round(cropmode), 0, 2); source = clamp(round(static), -1, 2)
            u = source == 2 ? x : entry_x; v = source == 2 ? y : entry_y; height = source == 2 ? z : entry_z")
        .weighted().switches(&["power", "roundstr", "roundwidth", "distortion", "cropmode", "static"])
        .caveat("cropmode >= 1.5", REPLAY),
];
