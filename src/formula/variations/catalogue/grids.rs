//! Variations that cut the plane into squares, strips or sectors, and move the pieces.

use super::super::definition::FlatZ::Untouched;
use super::{Definition, define};

/// The point is (`u`, `v`) from the nearest whole point (`i`, `j`).
const FROM_WHOLE_POINT: &str = "i = floor(x + 0.5); j = floor(y + 0.5); u = x - i; v = y - j";

/// `step_x` and `step_y` are one way on the black squares of a chessboard, and the other on the white.
macro_rules! on_chessboard {
    ($black:literal) => {
        concat!(
            "is_black = mod(round(x/nonzero(size)) + round(y/nonzero(size)), 2) == ",
            $black,
            "; jitter = rnd*random()
            step_x = is_black ? jitter - own_x : own_x; step_y = is_black ? -own_y : own_y + jitter"
        )
    };
}

const CHECKS: Definition =
    define("checks", &[("x", 0.5), ("y", 0.5), ("size", 0.5), ("rnd", 0.0)], "x + step_x, y + step_y");

/// An angle of elliptic coordinates, from −1 to 1, for foci at ±1 on the first axis.
const ELLIPTIC_ANGLE: &str = "turn(a, b) = 2/pi*asin(clamp(2*a/(hypot(a + 1, b) + hypot(a - 1, b)), -1, 1))";

#[rustfmt::skip]
const SHREDLIN: Definition = define("shredlin", &[("xdistance", 1.0), ("xwidth", 0.5), ("ydistance", 1.0), ("ywidth", 0.5)],
    "shred(v, gap, width) = mix(gap*(trunc(v/nonzero(gap)) + (v < 0 ? -0.5 : 0.5)), v, clamp(width, -1, 1))
    shred(x, xdistance, xwidth), shred(y, ydistance, ywidth)");

const TILE_LOG: Definition =
    define("tile_log", &[("spread", 1.0)], "x + step, y").z(Untouched).using(TILE_STEP);
const TILE_STEP: &str = "step = round(log(1 - random())*(random() < 0.5 ? spread : -spread))";

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    define("boarders2", &[("c", 0.5), ("left", 0.5), ("right", 0.5)],
        "k = abs(c)*(random() < abs(c)*(1 + abs(right)) ? 1 + abs(left)/max(abs(u), abs(v)) : 1); i + k*u, j + k*v")
        .using(FROM_WHOLE_POINT).z(Untouched).jwildfire_defaults(&[("c", 0.4), ("left", 0.65), ("right", 0.35)]),
    // `bubble`, plus `boarders` with uneven borders, plus an unweighted copy of the point.
    define("SplitBrdr", &[("x", 0.25), ("y", 0.25), ("px", 0.0), ("py", 0.0)],
        "k = 4/(r2 + 4); push = random() < 0.75 ? 1/nonzero(max(abs(u), abs(v))) : 0
        across = (abs(u) >= abs(v) ? u >= 0 : v < 0) ? own_x : own_y
        w*(k*x + i + u*(0.5 + push*across)) + px*x, w*(k*y + j + v*(0.5 + push*own_y)) + py*y")
        .using(FROM_WHOLE_POINT).weighted().z(Untouched),
    CHECKS.using(on_chessboard!(1)),
    CHECKS.named("checks_jwildfire").using(on_chessboard!(0))
        .jwildfire_defaults(&[("x", 3.0), ("y", 3.0), ("size", 1.0), ("rnd", 0.5)]),
    define("sschecks", CHECKS.parameters, "k = w/nonzero(r2); k*sin(x) + step_x, k*sin(y) + step_y")
        .using(on_chessboard!(1)).z(Untouched),
    // One step along a square spiral.
    define("gridout", &[], "step = j <= 0 ? -j >= abs(i) : -(i > 0 ? j >= i : j > -i)
        x + step, y + (step != 0 ? 0 : i > 0 ? 1 : -1)").using(FROM_WHOLE_POINT).z(Untouched),
    SHREDLIN,
    SHREDLIN.named("shredlin_jwildfire").using("kept_x = 0; kept_y = 0"),
    define("shredrad", &[("n", 4.0), ("width", 0.5)],
        "sector = tau/nonzero(n); turns = (phi + 3*pi)/sector + 0.5
        angle = sector*mix(trunc(turns), turns - 0.5, clamp(width, -1, 1)) - pi; r*cos(angle), r*sin(angle)"),
    define("tile_hlp", &[("width", 1.0)],
        "t = x/nonzero(width); cos(pi*fmod(t, 1)) < 2*random() - 1 ? x + (t > 0 ? -width : width) : x, y").z(Untouched),
    TILE_LOG,
    define("tile_log_jwildfire", TILE_LOG.parameters, "x + step, y, z").using(TILE_STEP),
    // A unit square of slices: their corners, two kinds of line, and two kinds of bar.
    define("waffle", &[("slices", 6.0), ("xthickness", 0.5), ("ythickness", 0.5), ("rotation", 0.0)],
        "part = floor(5*random())
        draw(thickness, line, bar) = {
            t = random()
            inside = part == 0 ? t*thickness : part == line ? thickness : part == bar ? mix(thickness, 1, t) : t
            part == 7 - bar ? t : (floor(trunc(slices)*random()) + inside)/nonzero(slices)
        }
        u = draw(xthickness, 2, 4); v = draw(ythickness, 1, 3)
        u*cos(rotation) + v*sin(rotation), v*cos(rotation) - u*sin(rotation)").blur().z(Untouched),
    define("block", &[], "turn(x, y), turn(y, x)").using(ELLIPTIC_ANGLE).z(Untouched),
    define("blocky", &[("x", 1.0), ("y", 1.0), ("mp", 4.0)],
        "k = w/nonzero(1 + (cos(x) + cos(y))/nonzero(mp)); k*own_x*turn(x, y), k*own_y*turn(y, x)")
        .using(ELLIPTIC_ANGLE).z(Untouched),
    // Turns a polygon, and mirrors what then sticks out. With 2 sides the polygon is a strip.
    define("lazyjess", &[("n", 4.0), ("spin", std::f64::consts::PI), ("space", 0.0), ("corner", 1.0)],
        "is_strip = n <= 2; sector = tau/max(n, 2)
        holds(far, angle) = is_strip ? abs(far*cos(angle)) < w
            : far < w*sqrt(2)*cos(sector/2)/cos(fmod(angle + tau + sector/2, sector) - sector/2)
        is_in = holds(r, phi); fits = holds(abs(w)*r, phi + spin)
        angle = fits ? phi + spin : -phi - (corner - 1)*sector; size = fits || is_strip ? r : abs(w)*r
        k = 1 + space/nonzero(r); is_in ? size*cos(angle) : k*x, is_in ? size*sin(angle) : k*y")
        .z(Untouched).switches(&["n"]),
    // Slides the point round the square that it is on, whose outline is 8 long.
    define("lazyTravis", &[("spin_in", 1.0), ("spin_out", 0.0), ("space", 0.0)],
        "size = max(abs(x), abs(y)); u = x/nonzero(size); v = y/nonzero(size)
        before = abs(x) > abs(y) ? (x > 0 ? 1 + v : 5 - v) : y > 0 ? 3 - u : 7 + u
        t = fmod(before + 4*(size > w ? spin_out : spin_in), 8); k = size > w ? size + space : size
        k*(t <= 4 ? min(3 - t, 1) : max(t - 7, -1)), k*(t <= 4 ? min(t - 1, 1) : max(5 - t, -1))")
        .z(Untouched).jwildfire_defaults(&[("spin_out", 0.5), ("space", std::f64::consts::FRAC_PI_2)]),
    // Doubles the point in a disc and in an octagon's four corners. Elsewhere it drops the earlier terms.
    define("octapol", &[("polarweight", 0.0), ("radius", 1.0), ("s", 0.5), ("t", 0.5)],
        "u = 0.15*x; v = 0.15*y; far = 0.15*r; size = abs(s*radius)/sqrt(2); half = abs(s)/2
        a = (abs(u) - half)/(abs(t) - half); b = (abs(v) - half)/abs(t); is_corner = a > 0 && b > 0 && a + b < 1
        in_disc = size > 0 && far <= size; pull = 2*polarweight*log(far/size)
        kept_x = in_disc || is_corner ? sum_x : 0; kept_y = in_disc || is_corner ? sum_y : 0
        u + (in_disc ? mix(u, phi, pull) : is_corner*u), v + (in_disc ? mix(v, far, pull) : is_corner*v), z"),
    define("circlesplit", &[("radius", 1.0), ("split", 0.5)],
        "k = r < radius - split ? 1 : 1 + split/nonzero(r); r == 0 ? k*eps : k*x, k*y")
        .z(Untouched).jwildfire_names(&[("cs_radius", "radius"), ("cs_split", "split")]),
    // (u, v) are the point's coordinates along (a, b) and (c, d).
    define("barycentroid", &[("a", 1.0), ("b", 0.0), ("c", 0.0), ("d", 1.0)],
        "area = a*d - b*c; k = area == 0 ? 0 : 1/area; u = k*(d*x - c*y); v = k*(a*y - b*x)
        sign(u)*hypot(u, x), sign(v)*hypot(v, y)"),
    define("point_symmetry", &[("centre_x", 0.15), ("centre_y", 0.5), ("order", 3.0)],
        "angle = tau/nonzero(order)*floor(order*random()); u = w*(x - centre_x); v = w*(y - centre_y)
        centre_x + u*cos(angle) + v*sin(angle), centre_y + v*cos(angle) - u*sin(angle)").weighted().z(Untouched),
    // Tiles the plane with a triangle, shrinks each copy and gives it a border, then takes a root as `julian` does.
    // The triangle has the angles a and b, and `radius` is its incircle's. A point is known by its distances
    // from the three sides, and the two least of them are changed.
    define("xtrb", &[("power", 2.0), ("radius", 1.0), ("width", 0.5), ("dist", 1.0), ("a", 1.0), ("b", 1.0)],
        "second = a + 0.047; third = b + 0.047; first = pi - second - third
        side(p, q) = radius*(tan(p/2) + tan(q/2))
        side_a = side(second, third); side_b = side(first, third); side_c = side(first, second)
        outline = side_a + side_b + side_c; area = radius*outline; height_a = area/side_a; height_b = area/side_b
        from_a = y + radius; from_b = x*sin(third) - y*cos(third) + radius
        in_a = mod(from_a, height_a); in_b = mod(from_b, height_b); in_c = (area - side_a*in_a - side_b*in_b)/side_c
        upright(v, height) = in_c > 0 ? v : height - v
        p = upright(in_a, height_a); q = upright(in_b, height_b); s = abs(in_c)
        rank_a = (p > q) + (p > s); rank_b = (q >= p) + (q > s)
        ranked(rank, of_a, of_b, of_c) = rank_a == rank ? of_a : rank_b == rank ? of_b : of_c
        base(rank) = ranked(rank, side_a, side_b, side_c)
        least = ranked(0, p, q, s); middle = ranked(1, p, q, s); is_border = random() < 1 - width^2
        near = is_border ? mix(least, area/(3*base(0))*least/middle, width) : width*least
        next = is_border ? mix(middle, area/(3*(outline - base(0)))*(3 - least/middle), width) : width*middle
        moved(rank) = rank == 0 ? near : rank == 1 ? next : (area - base(0)*near - base(1)*next)/base(2)
        v = from_a - in_a + upright(moved(rank_a), height_a) - radius
        u = (from_b - in_b + upright(moved(rank_b), height_b) - radius + v*cos(third))/sin(third)
        n = round(power) == 0 ? 1 : round(power); angle = (atan2(v, u) + tau*floor(abs(n)*random()))/n
        k = w*(u^2 + v^2)^(dist/n/2); k*cos(angle), k*sin(angle)").z(Untouched),
];
