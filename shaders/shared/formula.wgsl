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

// The same direction from -pi to pi, where sin and cos are specified.
//
// Past a million, neighbouring f32 values are so far apart that they hold almost no phase, and
// soon every one is a whole number of turns. In exact arithmetic the phase would be as good as
// random there, so a hash of the angle stands in for it.
fn formula_angle(angle: f32) -> f32 {
    let turns = round(angle * 0.159154943);
    // A turn in two parts. The first has few bits, so its product is exact.
    let rest = (angle - turns * 6.28125) - turns * 1.93530718e-3;
    let hashed = f32(bitcast<i32>(bitcast<u32>(angle) * 0x9E3779B1u)) * (FORMULA_PI / 2147483648.0);
    return select(hashed, clamp(rest, -FORMULA_PI, FORMULA_PI), abs(angle) < 1048576.0);
}

// Unlike the built-in function, this is defined on both axes and at the origin.
fn formula_atan2(y: f32, x: f32) -> f32 {
    let size = abs(vec2f(x, y));
    var angle = atan(min(size.x, size.y) / max(max(size.x, size.y), FORMULA_TINY));
    angle = select(angle, 0.5 * FORMULA_PI - angle, size.y > size.x);
    angle = select(angle, FORMULA_PI - angle, x < 0.0);
    return select(angle, -angle, y < 0.0);
}
