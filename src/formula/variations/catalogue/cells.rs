//! Variations whose cells differ by a hash of their place, and those on a grid of hexagons.

use super::super::definition::FlatZ::Untouched;
use super::{Definition, define};

/// `luck` is the well-known hash of shaders, from 0 up to 1. It magnifies rounding, so in f32 its cells differ.
macro_rules! with_sine_hash {
    ($text:expr) => {
        concat!("luck(a, b, salt) = fract(43758.5453*sin(12.9898*a + 78.233*b + salt))\n", $text)
    };
}
pub(super) use with_sine_hash;

/// Hexagons with a corner at (0, 1) and one centre at the origin. The nearest centre to a point is the nearer of
/// those on two rectangular grids.
macro_rules! with_hexagons {
    ($text:expr) => {
        concat!(
            "off_grid(a, period) = a - period*floor(a/period + 0.5)
            is_on_first(a, b) = sqrt(3)*abs(off_grid(a, sqrt(3))) + 3*abs(off_grid(b, 3)) < 3
            centre(a, period, first) = period*(first ? floor(a/period + 0.5) : floor(a/period) + 0.5)
            centre_x(a, b) = centre(a, sqrt(3), is_on_first(a, b)); centre_y(a, b) = centre(b, 3, is_on_first(a, b))\n",
            $text
        )
    };
}
pub(super) use with_hexagons;

/// `luck` is the integer noise that Hugo Elias made known, from 0 to 1.
macro_rules! with_integer_hash {
    ($text:expr) => {
        concat!(
            "luck(n) = {
                m = xor(wrapping_mul(n, 8192), n); inner = wrapping_add(wrapping_mul(wrapping_mul(m, m), 15731), 789221)
                bit_and(wrapping_add(wrapping_mul(m, inner), 1376312589), 2147483647)/2147483647
            }\n",
            $text
        )
    };
}

/// Squares of side 2·Sc, each with a disc of its own `size` at its `middle`, and a `rank` by which it is chosen.
macro_rules! with_discs {
    ($text:expr) => {
        with_integer_hash!(concat!(
            "unit = nonzero(Sc); cell(a) = floor(0.5*a/unit); middle(a) = (2*cell(a) + 1)*unit
            rank(a, b) = luck(cell(a) + 57*cell(b) + round(Seed)); size(a, b) = 0.3 + 0.7*luck(cell(a) + 57*cell(b) + 181)
            off(a, b) = hypot(a - middle(a), b - middle(b)); in_disc(a, b) = off(a, b) <= unit*size(a, b)\n",
            $text
        ))
    };
}

const DISCS: &[(&str, f64)] = &[("Sc", 1.0), ("Dens", 0.5), ("X", 10.0), ("Y", 10.0), ("Seed", 0.0)];

/// Halves the way to (X, Y), and from inside a chosen disc jumps to the rim of another.
#[rustfmt::skip]
const CIRCLE_TRANS: Definition = define("CircleTrans1", DISCS,
    with_discs!("draw(extent) = extent*(1 - 2*random()); u = draw(X); v = draw(Y)
    for attempt from 2 to 32 while attempt <= attempts && rank(u, v) > Dens { u = draw(X); v = draw(Y) }
    s = (x + X)/2; t = (y + Y)/2; jumps = rank(s, t) <= Dens && in_disc(s, t); angle = tau*random()
    jumps ? middle(u) + size(u, v)*cos(angle) : s, jumps ? middle(v) + size(u, v)*sin(angle) : t")).z(Untouched);

const FEWER_ATTEMPTS: &str = "looks for a disc 32 times and not 101, so some points fall between the discs";

/// `before` and `after` are how near the point is to its cell's edge, before and after it is turned.
#[rustfmt::skip]
const SWOLLEN_HEXAGONS: &str =
    with_hexagons!("a = centre_y(y/cellsize, x/cellsize); b = centre_x(y/cellsize, x/cellsize)
    u = x/cellsize - a; v = y/cellsize - b; c = cos(tau*rotate); s = sin(tau*rotate); p = c*u + s*v; q = c*v - s*u
    depth(across, up) = nonzero(max(2*abs(up)/sqrt(3), abs(across) + abs(up)/sqrt(3)))
    before = depth(u, v); after = depth(p, q)
    k = scale*before^power*mix(1/before, 1/after, clamp((max(before, after) - 0.5)/0.3, 0, 1))
    wide = cellsize == 0 ? 0 : cellsize*(a + k*p); high = cellsize == 0 ? 0 : cellsize*(b + k*q)");

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    // Draws a point near the origin, and moves it along the line from its Voronoi cell's centre. `depth` is 0
    // there and 1 at the cell's edge. The centres stray from a grid as far as simplex noise would take them.
    define("crackle", &[("cellsize", 1.0), ("power", 0.2), ("distort", 0.0), ("scale", 1.0), ("z", 0.0)],
        "unit = nonzero(abs(cellsize)/2); far = ((random() + random())/2 + (random() - 0.5)/4)/unit
        angle = tau*random(); u = far*cos(angle); v = far*sin(angle)
        stray(i, j, shift) = {
            seed = wrapping_mul(wrapping_add(i, wrapping_mul(j, 40503)), 2654435761)
            bits = wrapping_mul(xor(wrapping_add(seed, 1013904223), shift_right(seed, 15)), 1597334677)
            t = bit_and(shift_right(bits, shift), 4095)/2047.5 - 1
            t*(0.37 + 0.26*t^2)
        }
        c = distort*cos(6*own_z); s = distort*sin(6*own_z)
        site_x(i, j) = distort == 0 ? i : i + c*stray(i, j, 20) - (own_z == 0 ? 0 : s*stray(i, j, 8))
        site_y(i, j) = distort == 0 ? j : j + c*stray(i, j, 8) + (own_z == 0 ? 0 : s*stray(i, j, 20))
        column = floor(u + 0.5); row = floor(v + 0.5); least = 1e30
        for m from -1 to 1 while distort != 0 { for n from -1 to 1 {
            a = floor(u) + m; b = floor(v) + n; gap = (site_x(a, b) - u)^2 + (site_y(a, b) - v)^2
            column = gap < least ? a : column; row = gap < least ? b : row; least = min(gap, least)
        } }
        home_x = site_x(column, row); home_y = site_y(column, row); off_x = u - home_x; off_y = v - home_y
        depth = distort == 0 ? 2*max(abs(off_x), abs(off_y)) : -1e30
        for m from -1 to 1 while distort != 0 { for n from -1 to 1 {
            a = site_x(column + m, row + n) - home_x; b = site_y(column + m, row + n) - home_y
            depth = m == 0 && n == 0 ? depth : max(depth, 2*(a*off_x + b*off_y)/(a^2 + b^2))
        } }
        k = scale == 0 ? 0 : scale*abs(nonzero(depth))^power/nonzero(depth)
        unit*(home_x + k*off_x), unit*(home_y + k*off_y)")
        .z(Untouched).never_preserving_z().switches(&["distort", "scale", "z"])
        .caveat("distort != 0", "has its cells in other places, as frond's noise is its own"),
    // A point on the line between the sites of two neighbouring squares. The weight has no effect.
    define("crackle2", &[("cellsize", 1.0)],
        with_sine_hash!("i = floor(x); j = floor(y); step = random() < 0.5 ? 1 : -1; is_level = random() < 0.5
        m = is_level ? i + step : i; n = is_level ? j : j + step; t = random()
        site_x(a, b) = cellsize*a + luck(a, b, 34554); site_y(a, b) = cellsize*b + luck(b, 3*a, 34561)
        mix(site_x(i, j), site_x(m, n), t), mix(site_y(i, j), site_y(m, n), t)")).weighted().z(Untouched),
    // Draws the point towards the nearest site. Each square has from 1 to Num of them.
    define("Voron", &[("K", 0.99), ("Step", 0.25), ("Num", 1.0), ("XSeed", 3.0), ("YSeed", 7.0)],
        with_integer_hash!("unit = nonzero(Step); u = x/unit; v = y/unit; most = clamp(round(Num), 1, 25)
        least = (20/unit)^2; home_x = 0; home_y = 0
        for m from -1 to 1 { for n from -1 to 1 {
            i = floor(u) + m; j = floor(v) + n; count = most*luck(19*i + 257*j + round(XSeed))
            for site from 0 to 24 while site < most {
                a = i + luck(64*i + 15*j + round(XSeed) + site); b = j + luck(21*i + 33*j + round(YSeed) + site)
                gap = (a - u)^2 + (b - v)^2; is_nearer = gap < least && (site == 0 || site <= count)
                home_x = is_nearer ? a : home_x; home_y = is_nearer ? b : home_y; least = is_nearer ? gap : least
            }
        } }
        mix(unit*home_x, x, K), mix(unit*home_y, y, K)")).z(Untouched).switches(&["Num"]),

    define("CircleLinear",
        &[("Sc", 1.0), ("K", 0.5), ("Dens1", 0.5), ("Dens2", 0.5), ("Reverse", 1.0), ("X", 10.0), ("Y", 10.0), ("Seed", 0.0)],
        with_discs!("shrinks = Reverse > 0 ? rank(x, y) < Dens1*Dens2 : rank(x, y) > Dens1*Dens2
        k = rank(x, y) < Dens1 && in_disc(x, y) ? (shrinks ? K : mix(unit*size(x, y)/nonzero(off(x, y)), 1, K)) : 1
        mix(middle(x), x, k), mix(middle(y), y, k)")).z(Untouched),
    // Fractorium takes its eleventh draw wherever it falls.
    define("CircleRand", DISCS,
        with_discs!("draw(extent) = extent*(1 - 2*random()); u = draw(X); v = draw(Y)
        for attempt from 1 to 10 while rank(u, v) > Dens || !in_disc(u, v) { u = draw(X); v = draw(Y) }
        u, v")).blur().z(Untouched),
    // JWildfire draws until it is all but sure to hit a disc. Here the last draw that came near one is put in it,
    // for choice in one whose middle is in range.
    define("CircleRand_jwildfire", DISCS,
        with_discs!("u = 0; v = 0; best = 0
        for attempt from 1 to 32 while best < 3 {
            s = X*(1 - 2*random()); t = Y*(1 - 2*random())
            score = rank(s, t) > Dens ? 0 : in_disc(s, t) ? 3 : 1 + (abs(middle(s)) < abs(X) && abs(middle(t)) < abs(Y))
            u = score >= best ? s : u; v = score >= best ? t : v; best = max(score, best)
        }
        k = unit*size(u, v)*sqrt(random()); angle = tau*random(); is_near = 0 < best < 3
        is_near ? middle(u) + k*cos(angle) : u, is_near ? middle(v) + k*sin(angle) : v"))
        .blur().z(Untouched).caveat("Dens < 0.15", FEWER_ATTEMPTS),
    CIRCLE_TRANS.using("attempts = 11"),
    CIRCLE_TRANS.named("CircleTrans1_jwildfire").using("attempts = 32").caveat("Dens < 0.15", FEWER_ATTEMPTS),
    define("Circle_Rand", &[("X", 10.0), ("Y", 10.0), ("size", 1.0), ("power", 1.0), ("density", 1.0), ("seed", 1.0)],
        with_sine_hash!("u = 2*floor(X*random() + 0.5) - X; v = 2*floor(Y*random() + 0.5) - Y
        k = size*sqrt(random())*luck(u, v, seed)^power; angle = tau*random()
        is_there = luck(v, u, seed) < density && size > 0
        is_there ? u + k*cos(angle) : 0, is_there ? v + k*sin(angle) : 0")).z(Untouched),
    // `bwraps`, with a bubble of its own size in each cell.
    define("bwraps_rand",
        &[("cellsize", 1.0), ("space", 0.0), ("gain", 2.0), ("inner_twist", 0.0), ("outer_twist", 0.0),
          ("symm", 0.0), ("seed", 1.0)],
        with_sine_hash!("a = cellsize*(floor(x/cellsize) + 0.5); b = cellsize*(floor(y/cellsize) + 0.5); u = x - a; v = y - b
        radius = 0.5*cellsize/(1 + space^2)*luck(symm == 0 ? a : a^2, symm == 0 ? b : b^2, seed)
        zoom = gain^2; near = u^2 + v^2; rim = zoom*radius > 2 ? 1 : zoom*radius/((zoom*radius)^2/4 + 1)
        k = zoom*radius/nonzero(rim)/(zoom^2/4*near + 1); angle = mix(inner_twist, outer_twist, k^2*near/radius^2)
        inside = near <= radius^2
        inside ? a + k*(u*cos(angle) + v*sin(angle)) : x, inside ? b + k*(v*cos(angle) - u*sin(angle)) : y")).z(Untouched),
    // Each cell is a nest of square rings, and each ring is a quarter turn past the one inside it.
    define("squares",
        &[("cellsize", 0.0), ("min", 0.0), ("max", 10.0), ("num", 10.0), ("seed", 1.0), ("zero", 0.5), ("zero_seed", 1.0)],
        with_sine_hash!("a = cellsize*(floor(x/cellsize) + 0.5); b = cellsize*(floor(y/cellsize) + 0.5); u = x - a; v = y - b
        ring = floor(2*num*max(abs(u), abs(v))/abs(cellsize) + 0.5); last = max + floor(luck(a^2, b^2, seed)*(num - max))
        turns = min <= ring && ring <= last && luck(a^2, b^2, zero_seed) >= zero; angle = pi/2*(ring - min)
        turns ? a + u*cos(angle) - v*sin(angle) : x, turns ? b + u*sin(angle) + v*cos(angle) : y")).z(Untouched),
    // Sends each unit square to one point.
    define("dust", &[("density", 5.0), ("distortion", 1.0), ("power", 1.0)],
        with_sine_hash!("count = nonzero(density); u = fmod(floor(abs(x)), count)/count; v = fmod(floor(abs(y)), count)/count
        angle = tau*(u + distortion*luck(u, v, 1)); k = exp(power*log(v + distortion*luck(v, u, 2)))
        k*cos(angle), k*sin(angle)")).z(Untouched),

    // Turns and scales the inside of each hexagon. `depth` is 0 at its centre and 1 at its edge.
    define("hexes", &[("cellsize", 1.0), ("power", 1.0), ("rotate", 0.166), ("scale", 1.0)],
        "wide, high").using(SWOLLEN_HEXAGONS).z(Untouched).never_preserving_z(),
    define("dc_hexes_wf",
        &[("cellsize", 1.0), ("power", 1.0), ("rotate", 0.166), ("scale", 1.0), ("color_scale", 0.5), ("color_offset", 0.0)],
        "new_color = cellsize == 0 ? color : clamp(color_scale*max(before, after) + color_offset, 0, 1); wide, high")
        .using(SWOLLEN_HEXAGONS).z(Untouched).never_preserving_z(),
    define("hex_modulus", &[("size", 1.0)],
        with_hexagons!("k = sqrt(3)/2; u = k*x/nonzero(size); v = k*y/nonzero(size)
        (u - centre_x(u, v))/k, (v - centre_y(u, v))/k")).z(Untouched),
    // Filled hexagons of many sizes.
    define("hex_rand", &[("x", 10.0), ("y", 10.0), ("size", 1.0), ("power", 1.0), ("density", 1.0), ("seed", 1.0)],
        with_sine_hash!("row = floor(2*own_y*random()) - own_y; a = floor(2*own_x*random()) - own_x + row/2; b = sqrt(3)/2*row
        k = size/2*sqrt(random())*luck(a, b, seed)^power; along = (2*random() - 1)/sqrt(3); angle = pi/3*floor(6*random())
        is_there = luck(b, a, seed) < density
        is_there ? a + k*(cos(angle) - along*sin(angle)) : 0, is_there ? b + k*(sin(angle) + along*cos(angle)) : 0"))
        .z(Untouched),
];
