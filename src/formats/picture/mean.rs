//! Means of pixels, for motion blur and for downsampling, taken in linear light and weighted by alpha.

use rayon::prelude::*;

use super::{PixelLayout, STRIP_ROWS, Strip};
use crate::base::error::{Result, zeroed};
use crate::picture::srgb::{LinearRgba, SrgbCodec};

/// Reads and writes the pixels of one layout as light.
#[derive(Clone, Copy)]
pub(super) struct PixelAverager {
    layout: PixelLayout,
    codec: SrgbCodec,
}

impl PixelAverager {
    pub fn new(layout: PixelLayout) -> Self {
        Self { layout, codec: SrgbCodec::new(layout.format()) }
    }

    /// `sum`, and the pixel that starts `bytes`.
    #[inline]
    pub fn add(&self, sum: LinearRgba, bytes: &[u8]) -> LinearRgba {
        let color = self.codec.decode(&self.layout.words_of(bytes)[..self.layout.sample.bytes()]);
        std::array::from_fn(|channel| sum[channel] + color[channel])
    }

    /// Writes the mean of the `count` pixels of a sum.
    #[inline]
    pub fn write_mean(&self, sum: LinearRgba, count: usize, bytes: &mut [u8]) {
        let mut words = [0; 4];
        let words = &mut words[..self.layout.sample.bytes()];
        self.codec.encode_into(sum.map(|value| value / count as f32), words);
        self.layout.store(words, bytes);
    }
}

/// The mean of several pictures, or bands, of one layout.
pub(crate) struct FrameAverage {
    layout: PixelLayout,
    sums: Vec<LinearRgba>,
    count: usize,
}

impl FrameAverage {
    pub fn new(layout: PixelLayout) -> Result<Self> {
        let pixels = layout.size[0] as usize * layout.size[1] as usize;
        Ok(Self { layout, sums: zeroed(pixels, "motion blur")?, count: 0 })
    }

    pub fn add(&mut self, strips: &[Strip]) {
        let (averager, run) = (PixelAverager::new(self.layout), (self.layout.size[0] * STRIP_ROWS) as usize);
        self.sums.par_chunks_mut(run).zip(strips).for_each(|(sums, strip)| {
            let pixels = strip.bytes().chunks_exact(self.layout.pixel_bytes());
            sums.iter_mut().zip(pixels).for_each(|(sum, pixel)| *sum = averager.add(*sum, pixel));
        });
        self.count += 1;
    }

    pub fn into_strips(self) -> Result<Vec<Strip>> {
        let (mut strips, averager, width) =
            (Strip::blank(self.layout)?, PixelAverager::new(self.layout), self.layout.size[0] as usize);
        Strip::fill(&mut strips, [0; 2], self.layout.size, |y, row| {
            let pixels = row.chunks_exact_mut(self.layout.pixel_bytes()).zip(&self.sums[y * width..]);
            pixels.for_each(|(pixel, sum)| averager.write_mean(*sum, self.count, pixel));
        });
        Ok(strips)
    }
}
