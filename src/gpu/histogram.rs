//! The histogram on the device, in either of its two layouts.

use wgpu::Buffer;

use super::{Gpu, shader};
use crate::base::error::Result;
use crate::picture::{BinWindow, HostHistogram};
use crate::plan::{PackedColor, PackedPalette};

/// The largest of the buffers that have an element for each bin holds this many bytes of one.
pub(crate) const WIDEST_BIN_BYTES: u64 = 16;

/// How a bin's sums are kept. The shaders of these names say how, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub(crate) enum BinLayout {
    Packed,
    Wide,
}

impl BinLayout {
    pub fn of(gpu: &Gpu) -> Self {
        gpu.tuning.pick(Self::Wide, Self::Packed)
    }

    /// The words of a bin, apart from its four carries.
    fn words(self) -> usize {
        match self {
            Self::Packed => 2,
            Self::Wide => 4,
        }
    }

    /// The device's memory for a bin.
    pub fn bytes(self) -> u64 {
        4 * (self.words() as u64 + 4)
    }

    /// Completes a source that includes `histogram/mod`.
    pub fn writer(self, source: &str, has_wide_atomics: bool) -> String {
        let rest = match (self, has_wide_atomics) {
            (Self::Packed, false) => shader!("histogram/packed", "histogram/packed32"),
            (Self::Packed, true) => shader!("histogram/packed", "histogram/packed64"),
            (Self::Wide, false) => shader!("histogram/wide", "histogram/wide32"),
            (Self::Wide, true) => shader!("histogram/wide", "histogram/wide64"),
        };
        [source, rest].concat()
    }

    /// Completes a source that calls `bin_sums`.
    pub fn reader(self, source: &str) -> String {
        let rest = match self {
            Self::Packed => shader!("histogram/read_packed"),
            Self::Wide => shader!("histogram/read_wide"),
        };
        [source, rest].concat()
    }

    /// Fills a bin's words and carries.
    fn store(self, sums: [u64; 4], words: &mut [u32]) -> [u32; 4] {
        let mut sums = sums;
        if self == Self::Packed {
            sums[1] += sums[0] >> 16;
            sums[3] += sums[2] >> 16;
        }
        let low = sums.map(|sum| sum as u32 & 0xffff);
        match self {
            Self::Packed => words.copy_from_slice(&[low[0] | low[1] << 16, low[2] | low[3] << 16]),
            Self::Wide => words.copy_from_slice(&low),
        }
        sums.map(|sum| (sum >> 16) as u32)
    }

    fn sums(self, words: &[u32], carries: [u32; 4]) -> [u64; 4] {
        let carries = carries.map(u64::from);
        std::array::from_fn(|k| match self {
            Self::Wide => (carries[k] << 16) + u64::from(words[k]),
            Self::Packed if k % 2 == 0 => (carries[k] << 16) + u64::from(words[k / 2] & 0xffff),
            Self::Packed => ((carries[k] << 16) + u64::from(words[k / 2] >> 16)).wrapping_sub(carries[k - 1]),
        })
    }
}

/// Completes a source that includes `histogram/mod`, for a device.
pub(crate) fn writer(gpu: &Gpu, source: &str) -> String {
    BinLayout::of(gpu).writer(source, gpu.has_wide_atomics())
}

/// Holds a source that includes `histogram/mod` to `assert_portable` in both layouts, and returns one.
#[cfg(test)]
pub(crate) fn portable_writer(source: &str) -> String {
    let [packed, wide] = [BinLayout::Packed, BinLayout::Wide].map(|layout| layout.writer(source, false));
    super::check::assert_portable(&packed);
    super::check::assert_portable(&wide);
    wide
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(super) struct BinWindowUniform {
    pub origin: [i32; 2],
    pub size: [u32; 2],
}

/// What `color_of_entry` in the shader reads.
fn entries(packed_palette: &PackedPalette) -> [u32; 256] {
    packed_palette.0.map(|PackedColor(color)| (color | color >> 24) as u32)
}

pub(crate) struct DeviceHistogram {
    pub window: BinWindow,
    layout: BinLayout,
    placement: Buffer,
    bins: Buffer,
    carries: Buffer,
    packed_palette: Buffer,
    stored_palette: Buffer,
}

/// The two forms of a palette that the shaders in `histogram/` read.
pub(super) fn palette_bindings(gpu: &Gpu, palette: &PackedPalette) -> Result<[(&'static str, Buffer); 2]> {
    let entries = entries(palette);
    Ok([("packed_palette", gpu.uniform(&entries)?), ("stored_palette", gpu.storage(&entries)?)])
}

impl DeviceHistogram {
    pub fn new(gpu: &Gpu, window: BinWindow, packed_palette: &PackedPalette) -> Result<Self> {
        let layout = BinLayout::of(gpu);
        let [(_, packed_palette), (_, stored_palette)] = palette_bindings(gpu, packed_palette)?;
        Ok(Self {
            window,
            layout,
            placement: gpu.uniform(&BinWindowUniform { origin: window.origin, size: window.size })?,
            bins: gpu.zeroed::<u32>(layout.words() * window.bins())?,
            carries: gpu.zeroed::<[u32; 4]>(window.bins())?,
            packed_palette,
            stored_palette,
        })
    }

    /// Empties the histogram for another picture of the same size, which spares an allocation.
    pub fn reset(&self, gpu: &Gpu, packed_palette: &PackedPalette) -> Result<()> {
        gpu.write(&self.packed_palette, &entries(packed_palette))?;
        gpu.write(&self.stored_palette, &entries(packed_palette))?;
        gpu.clear(&self.bins)?;
        gpu.clear(&self.carries)
    }

    /// The buffers of the shaders in `histogram/`.
    pub fn bindings(&self) -> [(&'static str, &Buffer); 5] {
        [
            ("window", &self.placement),
            ("bins", &self.bins),
            ("carries", &self.carries),
            ("packed_palette", &self.packed_palette),
            ("stored_palette", &self.stored_palette),
        ]
    }

    /// Replaces the sums by those of a histogram of the same window, as if they had been plotted here.
    pub fn write(&self, gpu: &Gpu, sums: &HostHistogram) -> Result<()> {
        let mut bins = vec![0; self.layout.words() * self.window.bins()];
        let each = bins.chunks_exact_mut(self.layout.words()).enumerate();
        let carries: Vec<[u32; 4]> =
            each.map(|(bin, words)| self.layout.store(sums.get(bin), words)).collect();
        gpu.write(&self.bins, &bins)?;
        gpu.write(&self.carries, &carries)
    }

    /// The exact sums.
    pub fn read(&self, gpu: &Gpu) -> Result<HostHistogram> {
        let bins: Vec<u32> = gpu.read(&self.bins, self.layout.words() * self.window.bins())?;
        let carries: Vec<[u32; 4]> = gpu.read(&self.carries, self.window.bins())?;
        let histogram = HostHistogram::new(self.window)?;
        for (bin, (words, carries)) in bins.chunks_exact(self.layout.words()).zip(carries).enumerate() {
            let sums = self.layout.sums(words, carries);
            if sums[3] != 0 {
                histogram.add_alone(bin, sums);
            }
        }
        Ok(histogram)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use strum::VariantArray;

    use super::*;
    use crate::base::progress::Progress;
    use crate::gpu::Tuning;
    use crate::gpu::check::{assert_layout, fresh_gpu};
    use crate::picture::Tile;
    use crate::scene::Palette;

    /// Each invocation goes to and fro between two bins, with the colours of 16 points a turn.
    const CYCLING: &str = concat!(
        shader!("shared/batch", "histogram/mod"),
        "@compute @workgroup_size(64) fn cycle(@builtin(global_invocation_id) id: vec3u) {
            if id.x >= batch.count { return; }
            for (var turn = 0u; turn < 1000u; turn++) {
                add_watched(turn % 2u, 16u * vec2u(0x00fe0001u, 0x00ff0080u));
                watch(turn, id.x, turn % 2u);
            }
            spill_watched();
        }"
    );

    #[test]
    fn bins_count_past_32_bits_whatever_the_cycle_of_an_orbit() {
        assert_layout!(&portable_writer(CYCLING), BinWindowUniform { origin, size });
        let mut gpu = fresh_gpu();
        for &tuning in Tuning::VARIANTS {
            gpu.tuning = tuning;
            for has_wide_atomics in [false, gpu.has_wide_atomics()] {
                let window = BinWindow::around(Tile::whole([2, 1]), 1, 0);
                let histogram =
                    DeviceHistogram::new(&gpu, window, &PackedPalette::of(&Palette::default())).unwrap();
                let kernel =
                    gpu.kernel(&histogram.layout.writer(CYCLING, has_wide_atomics), "cycle").unwrap();
                gpu.for_each(&kernel, &histogram.bindings(), 2560, Progress::new(&())).unwrap();
                let (sums, points) = (histogram.read(&gpu).unwrap(), 2560 * 500 * 16);
                assert!(255 * points > u64::from(u32::MAX));
                assert_eq!([sums.get(0), sums.get(1)], [[1, 254, 128, 255].map(|level| level * points); 2]);
            }
        }
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(256))]

        #[test]
        fn both_layouts_keep_any_sums(sums in prop::array::uniform4(0..255_000_000_000_000u64)) {
            for &layout in BinLayout::VARIANTS {
                let mut words = vec![0; layout.words()];
                let carries = layout.store(sums, &mut words);
                prop_assert_eq!(layout.sums(&words, carries), sums);
            }
        }
    }
}
