// What functions generated from formulas call. A shader may assume that NaN never occurs, so
// each of these keeps its operation inside the range where WGSL defines it. The generated code
// knows by a flag when the true value is undefined.

// What a formula returns in place of an undefined result.
const UNDEFINED: f32 = 1e30;

const FORMULA_PI: f32 = 3.14159265;
// A little above the least normal f32.
const FORMULA_TINY: f32 = 1.2e-38;

fn formula_divide(a: f32, b: f32) -> f32 {
    return a / select(b, 1.0, b == 0.0);
}

// A number without its fraction, modulo 2^32.
fn formula_word(x: f32) -> u32 {
    let whole = trunc(x);
    let wrapped = whole - 4294967296.0 * round(whole / 4294967296.0);
    return select(bitcast<u32>(i32(clamp(wrapped, -2147483648.0, 2147483520.0))), 0x80000000u, wrapped >= 2147483648.0);
}

fn formula_exp(x: f32) -> f32 {
    return exp(clamp(x, -87.0, 87.0));
}

fn formula_log(x: f32) -> f32 {
    return log(max(x, FORMULA_TINY));
}

fn formula_has_power(base: f32, exponent: f32) -> bool {
    return (base > 0.0) | select(exponent == floor(exponent), exponent >= 0.0, base == 0.0);
}

fn formula_power(base: f32, exponent: f32) -> f32 {
    let size = exp2(clamp(exponent * log2(max(abs(base), FORMULA_TINY)), -126.0, 126.0));
    let is_negative = (base < 0.0) & (fract(0.5 * exponent) != 0.0);
    return select(select(size, -size, is_negative), 0.0, (base == 0.0) & (exponent != 0.0));
}

// The sine and the cosine. Compilers share the work between two calls with one angle.
//
// WGSL lets the built-in functions be off by 2^-11, even at their zeros, where an orbit may take its
// side or its scale from them. These are minimax polynomials, good to the last digits there too.
//
// Past a million, neighbouring f32 values are so far apart that they hold almost no phase, and
// soon every one is a whole number of turns. In exact arithmetic the phase would be as good as
// random there, so a hash of the angle stands in for it.
fn formula_sin_cos(given: f32) -> vec2f {
    let hashed = f32(bitcast<i32>(bitcast<u32>(given) * 0x9E3779B1u)) * (FORMULA_PI / 2147483648.0);
    let angle = select(hashed, given, abs(given) < 1048576.0);
    let quarters = round(angle * 0.636619772);
    // A quarter turn is half of f32's pi, in two parts of which the first has an exact product, and then
    // as much more as f64's lacks. f32 rounds pi up and f64 down, so with the true value `sin(pi)` would
    // have the other sign than on the CPU.
    let x = ((angle - quarters * 1.5703125) - quarters * 4.83870506e-4) - quarters * 6.123234e-17;
    let s = x * x;
    let sine = x + x * s * (-0.166666546 + s * (8.33216074e-3 + s * -1.95152799e-4));
    let cosine = 1.0 + s * (-0.499998847 + s * (4.16557768e-2 + s * -1.35918506e-3));
    // Adding 1.5 * 2^23 leaves a whole number in the low bits.
    let quadrant = bitcast<u32>(quarters + 12582912.0);
    let sizes = select(vec2f(sine, cosine), vec2f(cosine, sine), (quadrant & 1u) != 0u);
    let signs = (vec2u(quadrant, quadrant + 1u) & vec2u(2u)) << vec2u(30u);
    return bitcast<vec2f>(bitcast<vec2u>(sizes) ^ signs);
}

// Unlike the built-in function, this is defined on both axes and at the origin. That may also be off by
// 4096 units in the last place, and this minimax polynomial by a few.
fn formula_atan2(y: f32, x: f32) -> f32 {
    let size = abs(vec2f(x, y));
    let slope = min(size.x, size.y) / max(max(size.x, size.y), FORMULA_TINY);
    let s = slope * slope;
    let high = 0.0996845849 + s * (-0.0602028959 + s * (0.0247338792 + s * -4.82247779e-3));
    var angle = slope + slope * s * (-0.333323916 + s * (0.199742134 + s * (-0.140413232 + s * high)));
    angle = select(angle, 0.5 * FORMULA_PI - angle, size.y > size.x);
    angle = select(angle, FORMULA_PI - angle, x < 0.0);
    return select(angle, -angle, y < 0.0);
}
