//! From a point's colour coordinate to its colour.

use super::Color;

/// 256 colours, each of three whole levels from 0 to 255.
#[derive(Clone, Debug)]
pub struct Palette([Color; 256]);

impl Palette {
    /// Two or more colours in levels, spread evenly from the first entry to the last, and blended between.
    pub fn gradient(stops: &[[u8; 3]]) -> Self {
        Self(std::array::from_fn(|entry| {
            let place = entry as f64 / 255.0 * (stops.len() - 1) as f64;
            let below = (place as usize).min(stops.len() - 2);
            let (low, high, t) = (stops[below], stops[below + 1], place - below as f64);
            [0, 1, 2].map(|k| ((1.0 - t) * f64::from(low[k]) + t * f64::from(high[k])).round() / 255.0)
        }))
    }

    /// Entry floor(256·c), for c from 0 to 1.
    pub fn at(&self, c: f64) -> Color {
        self.0[((256.0 * c) as usize).min(255)]
    }
}
