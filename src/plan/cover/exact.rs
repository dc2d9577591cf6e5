//! Words of maps composed in fixed point of arbitrary precision.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};

use crate::geometry::{Affine2, Decimal, small_fraction};
use crate::plan::Framing;

/// Bits after the point. Each composition rounds by one unit of the last, times the scene's largest
/// translation of at most 2¹⁰⁰, and there are far fewer than 2³⁰ compositions in a row.
const FRACTION_BITS: usize = 160;

/// A shadow's numbers have at most this many bits before the point, so that their products are finite.
const SHADOW_BITS: usize = 200;

/// A map with coefficients exactly as they were typed: 0.1 is a tenth, and 1/3 a third. At a deep
/// zoom the nearest doubles would show quite another place.
#[derive(Clone, Debug)]
pub(super) struct RationalMap {
    /// `a b c d e f`.
    numerators: [IBig; 6],
    denominator: IBig,
}

impl RationalMap {
    pub fn of(map: &Affine2) -> Self {
        let coefficients = map.coefficients();
        let ratios: [(IBig, IBig); 6] =
            std::array::from_fn(|index| match small_fraction(coefficients[index]) {
                Some((above, below)) => (above.into(), below.into()),
                None => Decimal::from_f64(coefficients[index]).to_ratio(),
            });
        let denominator =
            ratios.iter().fold(IBig::ONE, |common, (_, below)| &common * below / (&common).gcd(below));
        Self { numerators: ratios.map(|(above, below)| above * &denominator / below), denominator }
    }

    /// log₂ of the factor by which areas change; −∞ just when the map is singular.
    pub fn log2_area(&self) -> f64 {
        let [a, b, c, d, ..] = &self.numerators;
        log2(&(a * d - b * c)) - 2.0 * log2(&self.denominator)
    }
}

/// Where a word of `maps`, the outermost first, takes the origin, to about 10^`last_digit`.
pub(crate) fn exact_image(maps: &[Affine2], word: &[usize], last_digit: i32) -> [Decimal; 2] {
    let (maps, places): (Vec<_>, _) = (maps.iter().map(RationalMap::of).collect(), (-last_digit).max(0));
    let one = IBig::from(10).pow(places as usize);
    let image = word.iter().rev().fold([IBig::ZERO, IBig::ZERO], |[x, y], &map| {
        let RationalMap { numerators: [a, b, c, d, e, f], denominator } = &maps[map];
        [(a * &x + b * &y + e * &one) / denominator, (c * &x + d * &y + f * &one) / denominator]
    });
    image.map(|digits| format!("{digits}e-{places}").parse().unwrap_or_default())
}

fn bits(number: &IBig) -> usize {
    number.unsigned_abs().bit_len()
}

fn log2(number: &IBig) -> f64 {
    let dropped = bits(number).saturating_sub(64);
    (number >> dropped).to_f64().value().abs().log2() + dropped as f64
}

/// A map from the scene's units to offsets from the view's centre, in bins, with y up.
#[derive(Clone, Debug)]
pub(super) struct ExactMap([IBig; 6]);

impl ExactMap {
    pub fn camera(framing: &Framing) -> Self {
        let (span_above, span_below) = framing.span.to_ratio();
        let scale = (IBig::from(framing.bins()[0]) * span_below) << FRACTION_BITS;
        let [e, f] = framing.center.each_ref().map(|value| {
            let (above, below) = value.to_ratio();
            -(above * &scale) / (below * &span_above)
        });
        let scale = scale / span_above;
        Self([scale.clone(), IBig::ZERO, IBig::ZERO, scale, e, f])
    }

    /// `inner` first, and this map after it.
    pub fn after(&self, inner: &RationalMap) -> Self {
        let ([a, b, c, d, e, f], numbers) = (&self.0, &inner.numerators);
        let mix =
            |p: &IBig, q: &IBig, i: usize, j: usize| (p * &numbers[i] + q * &numbers[j]) / &inner.denominator;
        Self([
            mix(a, b, 0, 2),
            mix(a, b, 1, 3),
            mix(c, d, 0, 2),
            mix(c, d, 1, 3),
            mix(a, b, 4, 5) + e,
            mix(c, d, 4, 5) + f,
        ])
    }

    /// About what it takes on the heap.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.0.iter().map(bits).sum::<usize>() / 8
    }

    /// The map in doubles, divided by 2 to the power that is returned with it.
    pub fn shadow(&self) -> (Affine2, i32) {
        let longest = self.0.iter().map(bits).max().unwrap_or(0);
        let shift = longest.saturating_sub(FRACTION_BITS + SHADOW_BITS);
        let unit = (-(FRACTION_BITS as f64)).exp2();
        (
            Affine2::new(self.0.each_ref().map(|number| (number >> shift).to_f64().value() * unit)),
            shift as i32,
        )
    }
}
