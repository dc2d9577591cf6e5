//! Truchet tilings: tiles with arcs that join up, each turned one of two ways.

use super::super::definition::FlatZ::Untouched;
use super::cells::{with_hexagons, with_sine_hash};
use super::{Definition, define};

/// The point is at (`u`, `v`) in a square tile, whose arcs are about two opposite corners. The prelude gives
/// their `width`, the tiles' `zoom`, and `flip`, which takes the other two corners.
macro_rules! on_arcs {
    ($text:expr) => {
        concat!(
            "u = fract(zoom*x); v = fract(zoom*y); n = clamp(exponent, 0.001, 2); half = (2^(1/n) - 1)/2*width
            length(a, b) = (a^n + b^n)^(1/n)
            first = length(flip ? 1 - u : u, v); second = length(flip ? u : 1 - u, 1 - v)
            on_first = abs(first - 0.5) < half; on_second = abs(second - 0.5) < half; arcs = on_first + on_second
            tile_x = floor(x) + u; tile_y = floor(y) + v\n",
            $text
        )
    };
}

/// Two ways to toss a coin for the tile (i, j), both by one linear congruential generator. `tossed` takes one
/// step from a fraction. `stepped` takes a whole number through up to 1023, by repeated squaring.
macro_rules! with_coins {
    ($text:expr) => {
        concat!(
            "is_heads(start) = fmod(fmod(32747*start + 12345, 65535), 2) >= 1
            tossed(i, j, key) = {
                k = sqrt(0.375/key)
                key == 0 ? 0 : key == 1 ? 1 : is_heads((k*(i + j) + k^2*i*j + key)*k/2)
            }
            stepped(start, steps, bits) = {
                state = mod(start, 65535); factor = 32747; term = 12345
                for bit from 0 to 9 while bit < bits {
                    whole = wrapping_add(wrapping_mul(state, factor), term)
                    folded = bit_and(whole, 65535) + shift_right(whole, 16)
                    state = bit_and(steps, 2^bit) == 0 ? state : folded >= 65535 ? folded - 65535 : folded
                    term = mod(term*(factor + 1), 65535); factor = mod(factor^2, 65535)
                }
                state
            }\n",
            $text
        )
    };
}

/// A point on no arc goes to the origin, and one on both goes twice as far. The weight scales only the arcs.
#[rustfmt::skip]
const TRUCHET: Definition = define("Truchet",
    &[("extended", 1.0), ("exponent", 2.0), ("arc_width", 1.0), ("rotation", 0.0), ("size", 1.0), ("seed", 50.0)],
    on_arcs!("size*arcs*tile_x, size*arcs*tile_y")).weighted().z(Untouched).switches(&["extended", "exponent"]);

/// Whether the hexagon whose centre is (a, b) is turned.
macro_rules! with_turned_hexagons {
    ($text:expr) => {
        with_sine_hash!(concat!(
            "is_turned(a, b, column, row) =
                round(seed) == 1 ? mod(column, 2) + mod(row, 2) == 0 : round(seed) >= 2 && luck(a, b, round(seed)) < 0.5\n",
            $text
        ))
    };
}

/// Bends the point's neighbourhood into a piece of an arc, in a hexagon drawn at random. The prelude gives the
/// arc's `radius` at a distance from its middle line, and which axes are mirrored in a turned tile.
#[rustfmt::skip]
const HEX_FILL: Definition = define("Truchet_hex_fill",
    &[("n", 3.0), ("flipx", 1.0), ("flipy", 1.0), ("spreadx", 1.0), ("spready", 1.0), ("seed", 0.0)],
    with_turned_hexagons!("either(v) = random() < 0.5 ? v : -v
    column = floor(either(spreadx)*log(1 - random())); row = floor(either(spready)*log(1 - random()))
    a = sqrt(3)*column + sqrt(3)/2*either(row); b = 1.5*row; hand = is_turned(a, b, column, row) ? -1 : 1
    k = radius(piece*x*(mirrors(flipx) ? hand : 1))/2
    angle = piece*(y*(mirrors(flipy) ? hand : 1) + 2*floor(3*round(n)*random()))
    corner = tau/3*(floor(mod(k < 0 ? angle + pi : angle, tau)*3/tau) + 0.5) + hand*pi/6
    a + k*cos(angle + hand*pi/6) - cos(corner), b + k*sin(angle + hand*pi/6) - sin(corner)"))
    .z(Untouched).never_preserving_z().switches(&["flipx", "flipy", "seed"]);

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    // Fractorium takes the arcs' width from the exponent, and follows `extended` only in others' files.
    TRUCHET.using(with_coins!("zoom = (cos(rotation) + sin(rotation))/w; width = clamp(exponent, eps, 1)
        i = round(x); j = round(y); key = abs(seed); count = abs(i + j + i*j)
        is_odd = key == 0 || key == 1 ? key : mod(stepped(floor(key) + count, min(count, 20), 5), 2)
        flip = trunc(extended) == 0 ? tossed(i, j, key) : !is_odd")),
    TRUCHET.named("Truchet_fractorium").using(with_coins!("zoom = (cos(rotation) + sin(rotation))/w
        width = clamp(exponent, eps, 1); flip = tossed(round(x), round(y), abs(seed))")),
    define("Truchet_jwildfire",
        &[("extended", 0.0), ("exponent", 2.0), ("arc_width", 0.5), ("rotation", 0.0), ("size", 1.0), ("seed", 50.0),
          ("direct_color", 0.0)],
        on_arcs!("new_color = direct_color < 0.5 ? color : on_second ? max(1 - second, 0) : on_first ? min(first, 1) : color
        k = clamp(size, 0.001, 10)*arcs; k*tile_x, k*tile_y"))
        .using(with_coins!("zoom = (cos(rotation) + sin(rotation))/w; width = clamp(arc_width, 0.001, 1)
            i = round(x); j = round(y); key = abs(seed); count = min(abs(i + j + i*j), 1000)
            is_odd = key == 0 || key == 1 ? key : mod(stepped(floor(key) + count, count, 10), 2)
            flip = extended < 0.5 ? tossed(i, j, key) : !is_odd"))
        .weighted().switches(&["extended", "exponent", "direct_color"]),
    // Beside `linear`, this sends the points between the arcs to the origin.
    define("Truchet_fill", &[("exponent", 2.0), ("arc_width", 0.5), ("seed", 0.0)],
        on_arcs!("2*arcs*tile_x - x, 2*arcs*tile_y - y"))
        .using(with_coins!("zoom = 1/w; width = clamp(arc_width, 0.001, 1)
            flip = seed < 0 || tossed(round(abs(x)), round(abs(y)), seed)"))
        .weighted().z(Untouched).switches(&["exponent"]).jwildfire_defaults(&[("exponent", 0.0), ("arc_width", 0.0)]),
    // `Truchet_fill` inside a turned square in each cell of a larger grid.
    define("Truchet_glyph", &[("exponent", 2.0), ("arc_width", 0.5), ("amp", 6.0), ("max", 0.9), ("angle", 45.0), ("seed", 1.0)],
        on_arcs!("p = mod(x, amp) - amp/2; q = mod(y, amp) - amp/2; c = cos(angle*pi/180); s = sin(angle*pi/180)
        is_in = abs(c*p + s*q) + abs(c*q - s*p) < amp/2*max
        is_in ? 2*arcs*tile_x - x : x, is_in ? 2*arcs*tile_y - y : y"))
        .using(with_coins!(with_sine_hash!("zoom = 1/w; width = clamp(arc_width, 0.001, 1)
            flip = seed == 0 || seed == 1 ? seed : is_heads(luck(round(abs(x)), round(abs(y)), seed))")))
        .weighted().z(Untouched).switches(&["exponent"]),
    define("Truchet_inv", &[("exponent", 2.0), ("arc_width", 0.5), ("rotation", 0.0), ("size", 1.0), ("seed", 1.0)],
        on_arcs!("k = arcs == 0 ? size : 0; k*tile_x, k*tile_y"))
        .using(with_coins!("zoom = (cos(rotation) + sin(rotation))/w; width = clamp(arc_width, 0.001, 1)
            flip = seed < 0 || tossed(floor(x + 0.5), floor(y + 0.5), seed)"))
        .weighted().z(Untouched).switches(&["exponent"]),
    // A bar at the corner of the point's square, upright and level by turns.
    define("truchet_knot", &[], "short = (random() - 0.5)/2; long = 1.3*(random() - 0.5)
        is_level = mod(floor(x) + floor(y), 2); floor(x) + (is_level ? long : short), floor(y) + (is_level ? short : long)")
        .z(Untouched),

    // A point on one of three arcs, in a hexagon drawn at random.
    define("hex_truchet", &[("size", 1.0), ("side", 1.0), ("seed", 1.0)],
        with_sine_hash!("draw() = 2*(floor((2*side + 1)*random()) - side); column = draw(); row = draw()
        margin = 0.425*(1 - clamp(size, -1, 1)); k = sqrt(mix((0.15 + margin)^2, (1 - margin)^2, random()))
        twist = luck(column, row, seed) < 0.5 ? pi/6 : -pi/6; arc = 3*random()
        corner = tau/3*floor(arc) + twist; angle = tau/3*(arc + 1) + twist
        column + row/2 + 2/sqrt(3)*cos(corner) + k*cos(angle), sqrt(3)/2*row + 2/sqrt(3)*sin(corner) + k*sin(angle)"))
        .z(Untouched),
    // Clears the arcs, or all but them: to the hexagon's centre, to the arc's, or to the arc's edges.
    define("Truchet_hex_crop", &[("wd", 0.2), ("mode", 0.0), ("inv", 0.0), ("seed", 0.0)],
        with_hexagons!(with_turned_hexagons!("a = centre_x(x, y); b = centre_y(x, y); row = round(b/1.5)
        twist = is_turned(a, b, round(a/sqrt(3) - row/2), row) ? pi/3 : 0
        corner = tau/3*floor((atan2(y - b, x - a) + pi/6 - twist)*3/tau) + pi/6 + twist
        p = a + cos(corner); q = b + sin(corner); far = hypot(x - p, y - q); half = clamp(wd, 0, 5)
        gone = (abs(far - 0.5) < half) != (inv >= 0.5); k = (0.5 + (random() < 0.5 ? half : -half))/far
        moved(point, middle, pivot) = !gone ? point : mode < 0.5 ? middle : mode < 1.5 ? pivot : mix(pivot, point, k)
        moved(x, a, p), moved(y, b, q)")))
        .z(Untouched).never_preserving_z().switches(&["mode", "inv", "seed"])
        .jwildfire_defaults(&[("wd", 0.05), ("seed", 13.0)]),
    HEX_FILL.using("piece = pi/nonzero(3*round(n)); radius(t) = 1 + t; mirrors(flag) = flag >= 0.5"),
    HEX_FILL.named("Truchet_hex_fill_jwildfire").jwildfire_defaults(&[("seed", 13.0)])
        .using("piece = pi/(3*round(n)); radius(t) = exp(t)/cosh(piece); mirrors(flag) = flag < 1"),
];
