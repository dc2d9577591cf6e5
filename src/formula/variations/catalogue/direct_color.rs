//! Variations that choose the point's place in the palette, or read it.

use super::{Definition, define};
use crate::formula::variations::definition::FlatZ::Untouched;

/// These colour by where the point is once their term is added to (`so_far_x`, `so_far_y`).
const SO_FAR: &str = "so_far_x = is_pre ? x : sum_x; so_far_y = is_pre ? y : sum_y; span = scale == 0 ? 1e-5 : scale
    striped(u, v, angle, offset) = fract(abs(0.5 + 0.5/span*(cos(angle)*(so_far_x + u) + sin(angle)*(so_far_y + v) + offset)))";

/// The map's affine part, as `dc_carpet` and `dc_triangle` read it: u′ = a·u + b·v + e, and v′ = c·u + d·v + f.
const AFFINE: &str = "a = affine_a; b = skew; c = affine_c; d = stretch; e = shift_x; f = shift_y";

/// Fractorium takes them in the order in which it stores them.
const AFFINE_BY_ROWS: &str = "a = affine_a; b = skew; c = shift_x; d = affine_c; e = stretch; f = shift_y";

/// A step to one of four corners, and then the map's affine part again.
#[rustfmt::skip]
const CARPET: Definition = define("dc_carpet", &[("origin", 0.0)],
    "i = random() < 0.5 ? -1 : 1; j = random() < 0.5 ? -1 : 1; u = x + i; v = y + j; h = 0.2*origin
    new_color = fract(abs(i == j ? 0.5*color : 0.5*(1 + h)*color + h - 1))
    a*u + b*v + e, c*u + d*v + f").z(Untouched);

/// It holds the point in a triangle that the map's coefficients span, and colours it by its place there.
macro_rules! triangle {
    ($name:literal, $is_scattered:literal) => {
        define(
            $name,
            &[("scatter_area", 0.0), ("zero_edges", 0.0)],
            concat!(
                "area = b*c - a*d; s = (c*(y - f) - d*(x - e))/area; t = (a*(y - f) - b*(x - e))/area
                is_past = s + t > 1; is_inside = !is_past && s >= 0 && t >= 0
                onto_edge(own, other, wins) = wins ? min(own, 1) : 1 - min(other, 1)
                held_s = is_past ? onto_edge(s, t, s > t) : clamp(s, 0, 1)
                held_t = is_past ? onto_edge(t, s, s <= t) : clamp(t, 0, 1)
                spread = clamp(scatter_area, -1, 1)
                scattered(held) = clamp(held + (is_past ? -spread : spread)*random(), -1, 1)
                p = scattered(held_s); q = scattered(held_t); spills = p + q > 1 && spread > 0
                placed(held, own, other, wins) = round(zero_edges) >= 1 && !is_inside ? 0 : ",
                $is_scattered,
                " ? (spills ? onto_edge(own, other, wins) : own) : held
                u = placed(held_s, p, q, p > q); v = placed(held_t, q, p, p <= q)
                new_color = fract(abs(u + v))
                e + a*u - c*v, f + b*u - d*v"
            ),
        )
        .switches(&["zero_edges"])
    };
}

/// Simplex noise: the sum over the corners of the tetrahedron about a point, each with a gradient of length 1.
const SIMPLEX: &str = "simplex(a, b, c) = {
        lean = (a + b + c)/3; i = floor(a + lean); j = floor(b + lean); k = floor(c + lean)
        back = (i + j + k)/6; p = a - i + back; q = b - j + back; s = c - k + back
        corner(step) = {
            di = (p < q) + (p < s) < step; dj = (q <= p) + (q < s) < step; dk = (s <= p) + (s <= q) < step
            u = p - di + step/6; v = q - dj + step/6; t = s - dk + step/6
            bits = 4096*hash(i + di, j + dj, k + dk); up = bits/2048 - 1; angle = tau*fract(bits)
            max(0.6 - u^2 - v^2 - t^2, 0)^4*(sqrt(1 - up^2)*(u*cos(angle) + v*sin(angle)) + up*t)
        }
        32*(corner(0) + corner(1) + corner(2) + corner(3))
    }";

/// Streaks from blocks of the plane, whose lengths come from Wang's integer hash.
macro_rules! pixel_flow {
    ($name:literal, $rounding:literal) => {
        define(
            $name,
            &[("angle", 90.0), ("len", 0.1), ("width", 200.0), ("seed", 42.0), ("enable_dc", 0.0)],
            "folded(n, bits) = { m = xor(n, wrapping_mul(shift_right(n, 31), -1)); xor(m, shift_right(m, bits)) }
            mixed(n) = folded(wrapping_mul(folded(wrapping_mul(xor(folded(n, 16), 61), 9), 4), 668265261), 15)/2147483647
            key = round(seed)
            block(v) = { n = floor(width*v); jogged(n, 2 - 4*mixed(wrapping_add(wrapping_mul(n, key), 1))) }
            i = block(x); j = block(y); draw = random()
            k = len/2*draw^4*(mixed(wrapping_add(j, wrapping_mul(i, -key))) + mixed(whole_sum(i, j*key/2)))
            new_color = round(enable_dc) >= 1 ? draw : color
            k*cos(pi/180*angle), k*sin(pi/180*angle)",
        )
        .using($rounding)
        .switches(&["enable_dc"])
        .z(Untouched)
    };
}

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    define("dc_linear", &[("offset", 0.0), ("angle", 0.0), ("scale", 1.0)],
        "new_color = striped(w*x, w*y, angle, offset); x, y")
        .using(SO_FAR).jwildfire_defaults(&[("angle", 0.3), ("scale", 0.8)]),
    define("dc_bubble", &[("centerx", 0.0), ("centery", 0.0), ("scale", 1.0), ("invert", 1.0)],
        "swell = r2/4 + 1; u = w/swell*x; v = w/swell*y
        new_color = fract(abs(((so_far_x + u + centerx)^2 + (so_far_y + v + centery)^2)/span))
        u, v, (invert >= 1 ? 2*swell : 2*w/swell) - w").using(SO_FAR).weighted().switches(&["invert"]),
    // Its y ignores the weight.
    define("dc_cylinder", &[("offset", 0.0), ("angle", 0.0), ("scale", 0.5), ("x", 0.125), ("y", 0.125), ("blur", 1.0)],
        "size = blur*bell(); turn = tau*random(); u = w*own_x*sin(x + size*sin(turn)); v = size + own_y*y
        new_color = striped(u, v, angle, offset)
        u, v, w*cos(x + size*cos(turn))").using(SO_FAR).weighted(),
    // The six faces of a cube, each in a colour of its own.
    define("dc_cube",
        &[("c1", 0.0), ("c2", 0.0), ("c3", 0.0), ("c4", 0.0), ("c5", 0.0), ("c6", 0.0), ("x", 1.0), ("y", 1.0), ("z", 1.0)],
        "axis = floor(3*random()); is_low = random() < 0.5; p = 2*random() - 1; q = 2*random() - 1; side = is_low ? -1 : 1
        new_color = clamp(axis == 0 ? (is_low ? c1 : c2) : axis == 1 ? (is_low ? c3 : c4) : is_low ? c5 : c6, 0, 1)
        own_x*(axis == 0 ? side : p), own_y*(axis == 0 ? p : axis == 1 ? side : q), own_z*(axis == 2 ? side : q)").blur()
        .jwildfire_defaults(&[("c1", 0.1), ("c2", 0.2), ("c3", 0.3), ("c4", 0.4), ("c5", 0.5), ("c6", 0.6)]),
    // Each cell takes a step round the origin.
    define("dc_gridout", &[], "i = round(x); j = round(y)
        is_across = j <= 0 ? -j >= abs(i) : i > 0 ? j >= i : j > -i
        new_color = fmod(color + (is_across ? 0.25 : 0.75), 1)
        is_across ? x + (j <= 0 ? 1 : -1) : x, is_across ? y : y + (i > 0 ? 1 : -1)").z(Untouched),
    CARPET.using(AFFINE_BY_ROWS),
    CARPET.named("dc_carpet_jwildfire").using(AFFINE).jwildfire_defaults(&[("origin", 1.0)]),
    triangle!("dc_triangle", "!is_inside").using(AFFINE_BY_ROWS),
    triangle!("dc_triangle_jwildfire", "is_inside").using(AFFINE),
    // Depth from the colour.
    define("dc_ztransl", &[("x0", 0.0), ("x1", 1.0), ("factor", 1.0), ("overwrite", 1.0), ("clamp", 0.0)],
        "low = clamp(min(x0, x1), 0, 1); raw = factor*(color - low)/nonzero(clamp(max(x0, x1), 0, 1) - low)
        k = clamp < 0.5 ? raw : clamp(raw, 0, 1)
        x, y, overwrite < 0.5 ? k*z : k").switches(&["overwrite", "clamp"]),
    // A square, a disc or a blur, coloured by noise, and drawn again where that lies outside a range. A range from
    // −1 to 1 leaves out next to nothing. From one octave to the next, x is scaled twice and z never.
    define("dc_perlin",
        &[("shape", 0.0), ("map", 0.0), ("select_centre", 0.0), ("select_range", 1.0), ("centre", 0.25), ("range", 0.25),
          ("edge", 0.0), ("scale", 1.0), ("octaves", 2.0), ("amps", 2.0), ("freqs", 2.0), ("z", 0.0),
          ("select_bailout", 10.0), ("color_only", 0.0)],
        "field(a, b) = {
            near = a^2 + b^2; k = scale/(map == 1 ? nonzero(near) : map == 2 ? near + 0.5 : map == 3 ? near + 0.25 : 1)
            height = scale*(own_z + (map > 3 ? (map - 3)*sqrt(abs(0.25 - near)) : 0)); total = 0
            for n from 0 to 4 while n < max(octaves, 1) {
                total = total + simplex(k*freqs^(2*n)*a, k*freqs^n*b, height)/nonzero(amps^n)
            }
            total
        }
        low = min(select_centre - select_range, 0.75); high = max(select_centre + select_range, -0.75)
        selects = edge != 0 || low > -1 || high < 1
        u = 0; v = 0; value = 0; is_out = 1
        for turn from 0 to 7 while turn == 0 || selects && turn <= select_bailout && is_out {
            first = random(); second = random(); size = (1 + edge)*(shape == 1 ? sqrt(first) : first)
            u = shape == 0 ? (1 + edge)*((color_only ? x : first) - 0.5) : size/2*sin(tau*second)
            v = shape == 0 ? (1 + edge)*((color_only ? y : second) - 0.5) : size/2*cos(tau*second)
            past = (shape == 0 ? max(abs(u), abs(v)) : size) - 1 + edge; fringe = past > 0 ? past/(2*edge) : 0
            value = field(u, v); score = value*(1 + 20*fringe^2) + (value > 0 ? 2 : -2)*fringe
            is_out = score < low || score > high
        }
        new_color = fract(centre + range*value)
        u, v")
        .using(SIMPLEX).z(Untouched)
        .switches(&["shape", "map", "select_centre", "select_range", "edge", "octaves", "select_bailout", "color_only"])
        .caveat("1", "its noise has the same grain as its author's, but another pattern"),
    pixel_flow!("pixel_flow", "jogged(n, step) = n + trunc(step); whole_sum(n, part) = trunc(n + part)"),
    pixel_flow!("pixel_flow_jwildfire", "jogged(n, step) = trunc(n + step); whole_sum(n, part) = n + trunc(part)"),
];
