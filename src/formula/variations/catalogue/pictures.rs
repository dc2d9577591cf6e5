//! JWildfire's pictures: each takes a random place in a square, or with `ColorOnly` the point, and paints it.

use super::{Definition, define};

/// Puts two functions before a formula.
///
/// - `seeded(seed, n)` is the nth number of Java's generator, whose state of 48 bits is held in two halves.
///   That needs f64, so the seed must be a switch.
/// - `multiple(n, step)` is the angle n·step without its whole turns, to the last digit of an f32.
macro_rules! with_hashes {
    ($text:expr) => {
        concat!(
            "seeded(start, n) = {
                half = 16777216; low = xor(mod(trunc(start), half), 15525485)
                high = xor(mod(floor(trunc(start)/half), half), 1502); number = 0
                for i from 1 to 4 while i <= 2*n {
                    carried = 15525485*low + 11; high = mod(floor(carried/half) + 15525485*high + 1502*low, half)
                    low = mod(carried, half); state = (high + low/half)/half
                    number = i == 2*n ? (floor(number*2^26) + state)/2^26 : state
                }
                number
            }
            multiple(n, step) = {
                turns = 4294967296*fract(step/tau)
                (signed(wrapping_mul(n, floor(turns))) + n*fract(turns))*(tau/4294967296)
            }
            ",
            $text
        )
    };
}
pub(super) use with_hashes;

/// The formula has the place in `u` and `v`, and defines `tint_r`, `tint_g` and `tint_b`. Its brightness sets z,
/// and with `Gradient` 2 is a place in the palette.
macro_rules! picture {
    ($name:literal, [$($parameter:expr),*], [$($switch:literal),*], $place:expr, $text:expr) => {
        define(
            $name,
            &[$($parameter,)* ("ColorOnly", 0.0), ("Gradient", 0.0), ("scale_z", 0.0), ("offset_z", 0.0), ("reset_z", 1.0)],
            concat!(
                "u = ColorOnly >= 1 ? x : spot_x; v = ColorOnly >= 1 ? y : spot_y\n",
                $text,
                "
                byte(tint) = tint > 0 ? min(floor(256*tint), 255) : 0
                grey = (floor(0.299*byte(tint_r)) + floor(0.587*byte(tint_g)) + floor(0.114*byte(tint_b)))/255
                paint = Gradient >= 2 ? -1 : rgb(byte(tint_r)/255, byte(tint_g)/255, byte(tint_b)/255)
                new_color = Gradient >= 2 ? grey : color; kept_z = reset_z >= 1 ? 0 : is_pre ? z : sum_z
                w*u, w*v, scale_z*grey + offset_z"
            ),
        )
        .using($place)
        .weighted()
        .blur()
        .paint_gain(OVER_PALETTE)
        .switches(&[$($switch,)* "ColorOnly", "Gradient", "reset_z"])
        .caveat("1 <= Gradient < 2", "paints its own colours, and not the palette's nearest")
    };
}

/// JWildfire dims its palettes by this, and not its paints.
const OVER_PALETTE: f64 = 256.0 / 200.0;

const SMALL_SQUARE: &str = "spot_x = random() - 0.5; spot_y = random() - 0.5";

#[rustfmt::skip]
pub(super) const ALL: &[Definition] = &[
    // Inversions, each followed by a rotation and a fold.
    picture!("dc_apollonian", [("seed", 10000.0), ("time", 0.0)], ["time"],
        "spot_x = 2*random() - 1; spot_y = 2*random() - 1",
        "a = 0.05*time + 1; b = a + 1; c = a + 2; gain = 1.2 + 0.1*sin(0.1*time); size = 4 + 0.5*sin(0.3*time)
        xx = cos(b)*cos(c); xy = sin(a)*sin(b)*cos(c) + cos(a)*sin(c); xz = sin(a)*sin(c) - cos(a)*sin(b)*cos(c)
        yx = -cos(b)*sin(c); yy = cos(a)*cos(c) - sin(a)*sin(b)*sin(c); yz = cos(a)*sin(b)*sin(c) + sin(a)*cos(c)
        zx = sin(b); zy = -sin(a)*cos(b); zz = cos(a)*cos(b)
        p = size*(xx*u + xy*v); q = size*(yx*u + yy*v); s = size*(zx*u + zy*v)
        for i from 1 to 50 {
            k = gain/(p^2 + q^2 + s^2); wide = xx*p + xy*q + xz*s; high = yx*p + yy*q + yz*s
            s = abs(k*(zx*p + zy*q + zz*s) - 1) - 1; p = abs(k*wide - 1) - 1; q = abs(k*high - 1) - 1
        }
        tint_r = 0.5 + 0.6*sin(p); tint_g = 0.5 + 0.6*sin(q); tint_b = 0.5 + 0.6*sin(s)"),
    // The hue and the brightness come from the xor, and, or or of a cell's coordinates.
    picture!("dc_booleans", [("randomize", 1000.0), ("type", 1.0), ("zoom", 1000.0)], ["randomize", "type"], SMALL_SQUARE,
        with_hashes!("column = zoom*u + trunc(randomize)*seeded(randomize, 1); row = zoom*v + trunc(randomize)*seeded(randomize, 2)
        both = bit_and(column, row); either = xor(column, row)
        n = signed(type < 1 ? either : type < 2 ? both : xor(both, either))
        channel(shift) = cos(n)*clamp(abs(6*fract(sin(n) + shift) - 3) - 1, 0, 1)
        tint_r = channel(0); tint_g = channel(2/3); tint_b = channel(1/3)")),
    picture!("dc_fractcolor",
        [("randomize", 0.0), ("time", 0.0), ("xpar", 0.5), ("ypar", 0.5), ("iters", 88.0), ("zoom", 1.0)], ["iters"],
        SMALL_SQUARE,
        "tint_r = zoom*u; tint_g = zoom*v; tint_b = 1.5 - clamp(xpar, 0, 1) + 0.04*sin(time); fold = 0.3*clamp(ypar, 0, 1)
        for i from 1 to 500 while i <= iters {
            k = 1/(tint_r^2 + tint_g^2 + tint_b^2); swapped = abs(k*tint_g - 1)
            tint_r = 1.3*abs(k*tint_r - 1); tint_g = 0.777*abs(k*tint_b - fold); tint_b = swapped
        }")
        .caveat("1 <= Gradient < 2 || iters > 500", "paints its own colours, and takes at most 500 steps"),
    picture!("dc_hexagons", [("shape", 0.0), ("seed", 10000.0), ("time", 0.0), ("zoom", 4.0)], ["shape"],
        "far = sqrt(random()); heading = tau*random()
        spot_x = shape >= 1 ? far*sin(heading) : 2*random() - 1; spot_y = shape >= 1 ? far*cos(heading) : 2*random() - 1",
        "root(t, power) = sign(t)*abs(t)^power; angle = 10.25*root(sin(4*time), 0.2)
        width = 0.35 + 0.25*root(sin(4*time - zoom^2*(u^2 + v^2)/64), 0.5)
        a = 1.1547*zoom*(u*cos(angle) - v*sin(angle)); b = zoom*(u*sin(angle) + v*cos(angle)) + mod(floor(a), 2)/2
        p = abs(fract(a) - 0.5); q = abs(fract(b) - 0.5)
        t = clamp(5*(abs(max(1.5*p + q, 2*q) - 1) - width) + 0.5, 0, 1)
        tint_r = t^2*(3 - 2*t); tint_g = tint_r; tint_b = tint_r"),
    // A kaleidoscope of a detail of the Mandelbrot set.
    picture!("dc_mandbrot",
        [("nIters", 250.0), ("N", 8.0), ("Complexity", 0.995), ("seed", 10000.0), ("time", 0.0), ("zoom", 4.0),
         ("red", 0.0314), ("green", 0.02), ("blue", 0.011)], ["nIters", "N"], SMALL_SQUARE,
        "t = time/6.5; size = zoom*(100*fract(t/10000) + 1); a = size*u; b = size*v; fold = 0.5
        for i from 1 to 10 while i <= max(N, 2) {
            k = 1/(a^2 + b^2); wide = k*abs(a) - fold; high = k*abs(b) - fold; fold = fold*clamp(Complexity, 0, 1)
            a = wide*cos(t) + high*sin(t); b = high*cos(t) - wide*sin(t)
        }
        detail = 1.5^(-15.5*(sin(t/10 + 99) + 1)); real = detail*a - 1.002029; imaginary = detail*b + 0.303864
        p = real; q = imaginary; far = 0; total = 0
        for i from 1 to 1000 while i <= max(nIters, 10) && far <= 2 {
            next = p^2 - q^2 + real; q = 2*p*q + imaginary; p = next; far = hypot(p, q); total = total + far + 0.5
        }
        channel(rate) = far > 2 ? 1 - sin(total*clamp(rate, 0, 1)) : 1
        tint_r = channel(red); tint_g = channel(green); tint_b = channel(blue)"),
    // Sierpiński's carpet, white on black.
    picture!("dc_menger", [("zoom", 1.0), ("level", 3.0)], ["level"], SMALL_SQUARE,
        "a = 1.3*zoom*u; b = 1.3*zoom*v; tint_r = max(abs(a), abs(b)) <= 1
        for i from 1 to 5 while i <= max(level, 1) {
            tint_r = tint_r && max(abs(mod(a + 1, 2) - 1), abs(mod(b + 1, 2) - 1)) >= 1/3; a = 3*a; b = 3*b
        }
        tint_g = tint_r; tint_b = tint_r"),
    // It replaces the earlier terms.
    picture!("dc_portal", [("seed", 1000.0), ("time", 0.0), ("waves", 5.0), ("zoom", 15.0)], [], SMALL_SQUARE,
        "wave = 3*sin((1000 + time)*(1 + sqrt(hypot(zoom*u, zoom*v))/waves + cos(zoom*u)*cos(zoom*v)/8))
        tint_g = abs(wave) - 1.5; tint_r = tint_g + (wave > 0)/2; tint_b = tint_g - (wave > 0)/2; kept_x = 0; kept_y = 0"),
    // Clouds of value noise, carried through a street of vortices.
    picture!("dc_vortex",
        [("randomize", 0.0), ("time", 0.0), ("flowStrength", 10.0), ("Blending", 5.0), ("zoom", 1.0)],
        ["flowStrength", "time"], SMALL_SQUARE,
        with_hashes!("a = 4*zoom*u; b = 4*zoom*v; first = mod(time, 10) - 20
        for i from 1 to 15 while i <= max(flowStrength, 1) {
            wide = 0; high = 0; spin = 1
            for j from 0 to 29 {
                p = a - (first + j); q = b - 0.6*spin; k = spin/(p^2 + (q^2 + 0.05))
                wide = wide + k*q; high = high + k*p; spin = -spin
            }
            a = a + 0.03*wide; b = b - 0.03*high
        }
        cloud(s, t) = {
            corner(n) = fract(43758.54*sin(multiple(floor(s) + 57*floor(t) + n, 1)))
            ease(from, to, at) = mix(from, to, fract(at)^2*(3 - 2*fract(at)))
            ease(ease(corner(0), corner(1), s), ease(corner(57), corner(58), s), t)
        }
        size = clamp(Blending, 1, 5)/4; tint_r = 0
        for octave from 0 to 5 { tint_r = tint_r + cloud(2^octave*(size*a - 0.1*time), 2^octave*size*b)/2^(octave + 1) }
        tint_g = tint_r; tint_b = tint_r")),
    // Cells that darken towards their edges. On finding a nearer site, JWildfire takes the last for second and third.
    picture!("dc_worley", [("zoom", 7.0), ("pattern", 70.0), ("distort", 1.0)], [], SMALL_SQUARE,
        "a = clamp(zoom, 0.1, 50)*u; b = clamp(zoom, 0.1, 50)*v; spread = 0.75*clamp(distort, 0, 1)
        first = 1e9; second = 1e9; third = 1e9
        for j from -2 to 0 { for i from -2 to 0 {
            p = ceil(a) + i; q = ceil(b) + j; jitter = 10000*sin(p + 100*q/clamp(pattern, 0.1, 100))
            far = (p + 0.3 + spread*fract(jitter) - a)^2 + (q + 0.3 + spread*fract(jitter + 0.34) - b)^2
            third = far < first ? first : clamp(far, second, third); second = clamp(far, first, second); first = min(far, first)
        } }
        near = sqrt(second) - sqrt(first); next = sqrt(third) - sqrt(first)
        tint_r = 20*near*next/(near + next) - 2; tint_g = tint_r; tint_b = tint_r"),
];
