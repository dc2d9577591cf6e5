//! What the chaos game leaves, and tone mapping reads.

use super::Color;

/// The sums over the points that fell in one cell of a picture.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bin {
    /// A point counts 1, or less if its map is not opaque.
    pub hits: f64,
    /// Each point's colour, times what the point counts.
    pub color: Color,
}

/// Bins along the rows, from the top left.
pub type Histogram = Vec<Bin>;

impl Bin {
    /// Adds a point that counts for `visibility`, from 0 to 1. flam3's sums are whole numbers of 255ths, so
    /// what a point adds to each is rounded down.
    pub fn add(&mut self, color: Color, visibility: f64) {
        let faded = |value: f64| ((255.0 * value).round() * visibility).floor() / 255.0;
        self.hits += faded(1.0);
        for (sum, channel) in self.color.iter_mut().zip(color) {
            *sum += faded(channel);
        }
    }
}
