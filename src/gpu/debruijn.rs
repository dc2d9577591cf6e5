//! The chaos game driven by a De Bruijn sequence.

use wgpu::Buffer;

use super::histogram::DeviceHistogram;
use super::method::{Pass, counts_of_points};
use super::{Counters, Gpu, Kernel, TintedMap, WORKGROUP, shader};
use crate::base::error::Result;
use crate::picture::SampleCounts;
use crate::plan::Share;
use crate::plan::debruijn::{Debruijn, SECTION};
use crate::scene::Tint;

const SOURCE: &str = shader!("shared/receipt", "shared/tinted_map", "histogram/mod", "debruijn");

/// The most chunks of a dispatch. The host takes longer to make them than any device to walk them.
const CHUNKS: u32 = 8;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct SectionsUniform {
    to_bins: TintedMap,
    start: [f32; 3],
    lead: u32,
    length: u32,
    points: u32,
    padding: [u32; 2],
}

pub(crate) struct DebruijnPass {
    gpu: Gpu,
    kernel: Kernel,
    maps: Buffer,
    sections: SectionsUniform,
    chunks: Box<dyn Iterator<Item = Vec<u16>> + Send>,
    count: u64,
    done: u64,
    /// Points.
    submitted: u64,
    counters: Counters,
}

impl DebruijnPass {
    pub fn new(gpu: &Gpu, plan: &Debruijn, share: Share) -> Result<Self> {
        let (walk, (count, chunks)) = (&plan.walk, plan.chunks(share));
        Ok(Self {
            gpu: gpu.clone(),
            kernel: gpu.kernel(&super::histogram::writer(gpu, SOURCE), "walk")?,
            maps: gpu.storage(&TintedMap::each_of(&walk.system))?,
            sections: SectionsUniform {
                to_bins: TintedMap::new(&walk.to_bins, Tint::NONE),
                start: [walk.start[0], walk.start[1], walk.system.mean_color()].map(|value| value as f32),
                lead: plan.order as u32 - 1,
                length: SECTION as u32,
                points: 0,
                padding: [0; 2],
            },
            chunks: Box::new(chunks),
            count,
            done: 0,
            submitted: 0,
            counters: Counters::default(),
        })
    }
}

impl Pass for DebruijnPass {
    fn advance(&mut self, histogram: &DeviceHistogram) -> Result<f64> {
        let (gpu, lead) = (&self.gpu, self.sections.lead as usize);
        let mut symbols: Vec<u16> = Vec::new();
        let portion = self.kernel.portion(1, CHUNKS, CHUNKS);
        let before = self.done;
        for chunk in self.chunks.by_ref().take(portion.size() as usize) {
            symbols.extend_from_slice(&chunk[if symbols.is_empty() { 0 } else { lead }..]);
            self.done += 1;
        }
        if symbols.is_empty() {
            return Ok(1.0);
        }
        let points = (symbols.len() - lead) as u32;
        let sections = gpu.uniform(&SectionsUniform { points, ..self.sections })?;
        let symbols = gpu.storage(&symbols)?;
        let own = [("sections", &sections), ("maps", &self.maps), ("symbols", &symbols)];
        let workgroups = points.div_ceil(SECTION as u32 * WORKGROUP);
        let (bindings, portion) =
            ([&own[..], &histogram.bindings()].concat(), portion.with_size((self.done - before) as u32));
        gpu.dispatch_paced(&self.kernel, &bindings, workgroups, portion, &self.counters)?;
        self.submitted += u64::from(points);
        Ok(self.done as f64 / self.count as f64)
    }

    fn counts(&self) -> Result<SampleCounts> {
        counts_of_points(&self.gpu, &self.counters, self.submitted)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::assert_layout;
    use crate::gpu::histogram::portable_writer;

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        let source = &portable_writer(SOURCE);
        assert_layout!(source, SectionsUniform { to_bins, start, lead, length, points });
    }
}
