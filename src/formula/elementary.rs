//! Elementary functions with no branch, table or call, so that loops over them vectorise.
//!
//! Each reduces its argument and sums a Taylor series, and is good to about 1e-15. None uses
//! fused multiplication, so every processor gives the same bits.

use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, FRAC_PI_8, LN_2, LOG2_E, PI, SQRT_2};

/// Adding 1.5·2⁵² rounds a number to a whole one, and leaves that in the low bits of the sum.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// A constant as a head of 24 bits, whose products with whole numbers are exact, and the rest.
/// `beyond` is what the f64 constant itself lacks.
const fn split(constant: f64, beyond: f64) -> [f64; 2] {
    let head = constant as f32 as f64;
    [head, constant - head + beyond]
}

/// What f64's π lacks.
const BEYOND_PI: f64 = 1.224_646_799_147_353_2e-16;

const HALF_TURN: [f64; 2] = split(PI, BEYOND_PI);

/// signᵏ / (first + stride·k)! for k from 0.
const fn inverse_factorials<const N: usize>(first: usize, stride: usize, sign: f64) -> [f64; N] {
    let (mut terms, mut factorial, mut reached, mut k) = ([0.0; N], 1.0, 0, 0);
    while k < N {
        while reached < first + stride * k {
            reached += 1;
            factorial *= reached as f64;
        }
        terms[k] = if k % 2 == 0 { 1.0 } else { sign } / factorial;
        k += 1;
    }
    terms
}

/// signᵏ / (2k + 1) for k from 0.
const fn inverse_odd_numbers<const N: usize>(sign: f64) -> [f64; N] {
    let (mut terms, mut k) = ([0.0; N], 0);
    while k < N {
        terms[k] = if k % 2 == 0 { 1.0 } else { sign } / (2 * k + 1) as f64;
        k += 1;
    }
    terms
}

/// Σ terms[k]·xᵏ for an even N. Even and odd terms form two chains that run side by side.
#[inline(always)]
fn series<const N: usize>(x: f64, terms: [f64; N]) -> f64 {
    let (square, mut even, mut odd, mut k) = (x * x, terms[N - 2], terms[N - 1], N - 2);
    while k > 0 {
        k -= 2;
        even = even * square + terms[k];
        odd = odd * square + terms[k + 1];
    }
    even + odd * x
}

#[inline(always)]
fn pick(condition: bool, then: f64, otherwise: f64) -> f64 {
    std::hint::select_unpredictable(condition, then, otherwise)
}

/// sin(x + shift·π), which is ±sin of what is left of x after whole half turns.
#[inline(always)]
fn shifted_sin(x: f64, shift: f64, [head, tail]: [f64; 2]) -> f64 {
    let rounded = x * FRAC_1_PI + shift + ROUNDER;
    let half_turns = rounded - ROUNDER - shift;
    // The clamp only acts past 1e15, where an f64 no longer holds a phase.
    let rest = (x - half_turns * head - half_turns * tail).clamp(-1.6, 1.6);
    let sine = rest * series(rest * rest, const { inverse_factorials::<10>(1, 2, -1.0) });
    f64::from_bits(sine.to_bits() ^ rounded.to_bits() << 63)
}

#[inline(always)]
pub(super) fn sin(x: f64) -> f64 {
    shifted_sin(x, 0.0, HALF_TURN)
}

#[inline(always)]
pub(super) fn cos(x: f64) -> f64 {
    shifted_sin(x, 0.5, HALF_TURN)
}

/// sin(x + shift·π) as `formula_sin_cos` has it in WGSL, for which f32's π is half a turn.
#[inline(always)]
pub(super) fn shader_sin(x: f64, shift: f64) -> f64 {
    let hashed = f64::from((x as f32).to_bits().wrapping_mul(0x9e37_79b1) as i32) * (PI / 2_147_483_648.0);
    shifted_sin(pick(x.abs() >= 1_048_576.0, hashed, x), shift, [HALF_TURN[0], BEYOND_PI])
}

#[inline(always)]
pub(super) fn exp(x: f64) -> f64 {
    let [head, tail] = const { split(LN_2, 2.319_046_813_846_299_6e-17) };
    let rounded = x * LOG2_E + ROUNDER;
    let doublings = rounded - ROUNDER;
    let rest = x - doublings * head - doublings * tail;
    let scale = f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52);
    let value = scale * series(rest, const { inverse_factorials::<14>(0, 1, 1.0) });
    pick(x > 709.0, f64::INFINITY, pick(x < -708.0, 0.0, value))
}

/// NaN unless x is positive.
#[inline(always)]
pub(super) fn log(x: f64) -> f64 {
    // x = 2ᵏ·m with m from √½ to √2, and log m = 2·atanh((m − 1)/(m + 1)).
    let biased = x.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits()) >> 52;
    let mantissa = f64::from_bits(x.to_bits().wrapping_sub(biased.wrapping_sub(1023) << 52));
    let doublings = f64::from_bits(ROUNDER.to_bits() | biased) - (ROUNDER + 1023.0);
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let value =
        doublings * LN_2 + 2.0 * ratio * series(ratio * ratio, const { inverse_odd_numbers::<10>(1.0) });
    pick(x > 0.0, pick(x == f64::INFINITY, x, value), f64::NAN)
}

#[inline(always)]
pub(super) fn power(base: f64, exponent: f64) -> f64 {
    let size = exp(exponent * log(base.abs()));
    let half = 0.5 * exponent;
    let sign = pick(half == half.floor(), 1.0, pick(exponent == exponent.floor(), -1.0, f64::NAN));
    let of_zero = pick(exponent > 0.0, 0.0, pick(exponent == 0.0, 1.0, f64::NAN));
    pick(base == 0.0, of_zero, pick(base < 0.0, sign * size, size))
}

#[inline(always)]
pub(super) fn atan2(y: f64, x: f64) -> f64 {
    // Fold into the first eighth of a turn, then turn back by the nearest of 0, π/8 and π/4.
    let is_steep = y.abs() > x.abs();
    let (rise, run) = (pick(is_steep, x, y).abs(), pick(is_steep, y, x).abs());
    let (is_low, is_high) = (rise < 0.198_912 * run, rise > 0.668_179 * run);
    let slope = pick(is_low, 0.0, pick(is_high, 1.0, SQRT_2 - 1.0));
    let rest = (rise - slope * run) / (run + slope * rise);
    let rest = pick((run == f64::INFINITY) & is_low, 0.0, rest);
    let angle = pick(is_low, 0.0, pick(is_high, FRAC_PI_4, FRAC_PI_8))
        + rest * series(rest * rest, const { inverse_odd_numbers::<10>(-1.0) });
    let angle = pick(is_steep, FRAC_PI_2 - angle, pick((x == 0.0) & (y == 0.0), 0.0, angle));
    let angle = pick(x < 0.0, PI - angle, angle);
    pick(y < 0.0, -angle, angle)
}
