//! The histogram on the device. `histogram/mod.wgsl` says how a bin is kept.

use wgpu::Buffer;

use super::Gpu;
use crate::base::error::Result;
use crate::picture;
use crate::plan::PackedPalette;

/// The largest of the buffers that have an element for each bin holds this many bytes of one.
pub(crate) const WIDEST_BIN_BYTES: u64 = 16;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(super) struct BinWindowUniform {
    pub origin: [i32; 2],
    pub size: [u32; 2],
}

pub(crate) struct DeviceHistogram {
    pub window: picture::BinWindow,
    placement: Buffer,
    bins: Buffer,
    carries: Buffer,
    packed_palette: Buffer,
}

impl DeviceHistogram {
    pub fn new(gpu: &Gpu, window: picture::BinWindow, packed_palette: &PackedPalette) -> Result<Self> {
        Ok(Self {
            window,
            placement: gpu.uniform(&BinWindowUniform { origin: window.origin, size: window.size })?,
            bins: gpu.zeroed::<[u32; 2]>(window.bins())?,
            carries: gpu.zeroed::<[u32; 4]>(window.bins())?,
            packed_palette: gpu.uniform(&*packed_palette.0)?,
        })
    }

    /// Empties the histogram for another picture of the same size, which spares an allocation.
    pub fn reset(&self, gpu: &Gpu, packed_palette: &PackedPalette) -> Result<()> {
        gpu.write(&self.packed_palette, &packed_palette.0[..])?;
        gpu.clear(&self.bins)?;
        gpu.clear(&self.carries)
    }

    /// The buffers of `histogram/mod.wgsl`.
    pub fn bindings(&self) -> [(&'static str, &Buffer); 5] {
        [
            ("window", &self.placement),
            ("bins", &self.bins),
            ("wide_bins", &self.bins),
            ("carries", &self.carries),
            ("packed_palette", &self.packed_palette),
        ]
    }

    /// Replaces the sums by those of a histogram of the same window, as if they had been plotted here.
    pub fn write(&self, gpu: &Gpu, sums: &picture::HostHistogram) -> Result<()> {
        let word = |low: u64, high: u64| {
            let high = high + (low >> 16);
            ((low & 0xffff | high << 16) as u32, [(low >> 16) as u32, (high >> 16) as u32])
        };
        let stored = |bin: usize| {
            let [red, green, blue, weight] = sums.get(bin);
            let (first, second) = (word(red, green), word(blue, weight));
            ([first.0, second.0], [first.1, second.1])
        };
        let (bins, carries): (Vec<[u32; 2]>, Vec<[[u32; 2]; 2]>) =
            (0..self.window.bins()).map(stored).unzip();
        gpu.write(&self.bins, &bins)?;
        gpu.write(&self.carries, &carries)
    }

    /// The exact sums.
    pub fn read(&self, gpu: &Gpu) -> Result<picture::HostHistogram> {
        let bins: Vec<[u32; 2]> = gpu.read(&self.bins, self.window.bins())?;
        let carries: Vec<[u32; 4]> = gpu.read(&self.carries, self.window.bins())?;
        let histogram = picture::HostHistogram::new(self.window)?;
        for (bin, (words, wrapped)) in bins.into_iter().zip(carries).enumerate() {
            let halves = |word: usize| {
                let [value, low, whole] =
                    [words[word], wrapped[2 * word], wrapped[2 * word + 1]].map(u64::from);
                [(low << 16) + (value & 0xffff), ((whole << 16) + (value >> 16)).wrapping_sub(low)]
            };
            let ([red, green], [blue, weight]) = (halves(0), halves(1));
            if weight != 0 {
                histogram.add_alone(bin, [red, green, blue, weight]);
            }
        }
        Ok(histogram)
    }
}
