//! flam3's density estimation, as a gather from footprint tables, a patch of the picture at a time.

use wgpu::Buffer;

use super::tone::{self, Run};
use super::{Gpu, Tuning, WORKGROUP, shader};
use crate::base::error::Result;
use crate::picture::Tile;
use crate::plan::Estimator;
use crate::plan::footprint::footprints;

/// Bins of one column that share a mask.
const RUN: u32 = 32;

/// More than the cells by which any footprint begins before its source.
const BIAS: u32 = 256;

/// Cells across a block. Patches and tiles begin at multiples of it.
const BLOCK_WIDTH: u32 = 8;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct PatchUniform {
    first_cell: [u32; 2],
    cells: [u32; 2],
    first_bin: [u32; 2],
    bins: [u32; 2],
    span: u32,
    reach: u32,
    round: u32,
    rounds: u32,
    row_stride: u32,
    last_splat: u32,
    exponent: f32,
    scale: f32,
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Footprint {
    start_and_width: u32,
    corner_and_height: u32,
    radius_squared: f32,
}

/// The cells down that one invocation makes, and the invocations down a workgroup. A software driver pays
/// for each source once in every 8 lanes, so there those lanes make a whole block.
fn block_shape(tuning: Tuning) -> [u32; 2] {
    tuning.pick([2, 8], [8, 1])
}

fn source(tuning: Tuning, step: u32, neighbours: u32) -> String {
    let [rows, lanes_down] = block_shape(tuning);
    let constants = [("STEP", step), ("NEIGHBOURS", neighbours), ("ROWS", rows), ("LANES_DOWN", lanes_down)];
    let constants = constants.map(|(name, value)| format!("const {name} = {value}u;\n"));
    [tone::SOURCE, &constants.concat(), shader!("density_estimation")].concat()
}

/// The footprints and their weights, as the shader reads them. With a reach of at most 100 bins and at most
/// [`most_taps`], sides fit in 8 bits and the 202 splats have fewer than 2²⁴ weights.
fn pack(estimator: &Estimator, taps: &[f32], step: u32) -> (Vec<Footprint>, Vec<f32>) {
    let (mut packed, mut weights) = (Vec::new(), Vec::new());
    for footprint in footprints(estimator, taps, step) {
        let ([width, height], [left, top]) = (footprint.size, footprint.lead.map(|lead| BIAS - lead));
        let zeros = || std::iter::repeat_n(0.0, width as usize);
        packed.push(Footprint {
            start_and_width: (weights.len() as u32 + width) | width << 24,
            corner_and_height: left | top << 12 | height << 24,
            radius_squared: footprint.radius_squared,
        });
        weights.extend(zeros().chain(footprint.weights).chain(zeros()));
    }
    (packed, weights)
}

/// The widest filter that is worth folding into footprints, each of which it makes wider by its own width.
pub(super) fn most_taps(step: u32) -> usize {
    5 * step as usize + 2
}

fn run_count([across, down]: [u32; 2]) -> usize {
    across as usize * down.div_ceil(RUN) as usize
}

pub(super) struct DensityEstimation {
    source: String,
    /// Their `first_bin` is still counted from the first that can reach a cell.
    patches: Vec<PatchUniform>,
    block: [u32; 2],
    buffers: [(&'static str, Buffer); 5],
}

impl DensityEstimation {
    /// For a grid of `cells` that are `step` bins apart, each of which applies `taps` to the spread light.
    pub fn new(gpu: &Gpu, estimator: &Estimator, taps: &[f32], step: u32, cells: [u32; 2]) -> Result<Self> {
        let (span, reach) = (taps.len() as u32, estimator.reach());
        let bins_for = |cells: u32| (cells - 1) * step + span + 2 * reach;
        let block = [BLOCK_WIDTH, block_shape(gpu.tuning).iter().product()];
        // The most that an invocation looks at. A GPU has a watchdog, and Mesa's software driver ends loops
        // after 65,535 turns.
        let most_bins = gpu.tuning.pick(1 << 13, 1 << 15);
        // Patches bound the memory for sources. A GPU needs large ones to be kept busy, while a software
        // driver is quickest with small ones, as long as they overlap little.
        let wanted = gpu.tuning.pick(2048, (16 * bins_for(1)).clamp(512, 1280));
        let room = ((gpu.binding_limit() / 16).isqrt() as u32).saturating_sub(bins_for(1) + RUN);
        let side = (wanted.min(room) / step / BLOCK_WIDTH).max(1) * BLOCK_WIDTH;
        let patch = |Tile { origin, size }| PatchUniform {
            first_cell: origin,
            cells: size,
            first_bin: origin.map(|cell| cell * step),
            bins: size.map(bins_for),
            span,
            reach,
            round: 0,
            rounds: (bins_for(block[0]) * bins_for(block[1])).div_ceil(most_bins),
            // A prime that does not divide the number of rows reaches them all.
            row_stride: [13, 17]
                .into_iter()
                .find(|prime| size[1].div_ceil(block[1]) % prime != 0)
                .unwrap_or(1),
            last_splat: estimator.splats.len() as u32 - 1,
            exponent: estimator.exponent,
            scale: estimator.scale,
        };
        let patches: Vec<_> = Tile::whole(cells).split([side; 2]).into_iter().map(patch).collect();
        let (runs, (footprints, weights)) = (run_count(patches[0].bins), pack(estimator, taps, step));
        let buffers = [
            ("footprints", gpu.storage(&footprints)?),
            ("weights", gpu.storage(&weights)?),
            ("runs", gpu.zeroed::<[u32; 2]>(runs)?),
            ("source_light", gpu.zeroed::<[f32; 4]>(runs * RUN as usize)?),
            ("source_footprints", gpu.zeroed::<[u32; 2]>(runs * RUN as usize)?),
        ];
        Ok(Self { source: source(gpu.tuning, step, estimator.neighbours), patches, block, buffers })
    }

    /// Fills `estimated` with the light of each cell. The first cell's taps begin at the window's bin
    /// `inset` along either axis.
    pub fn estimate(&self, gpu: &Gpu, inset: u32, estimated: &Buffer, run: &Run) -> Result<()> {
        let area = gpu.uniform(&self.patches[0])?;
        let own = self.buffers.iter().map(|(name, buffer)| (*name, buffer));
        let buffers: Vec<_> = own.chain([("area", &area), ("estimated", estimated)]).collect();
        for patch in &self.patches {
            let first_bin = patch.first_bin.map(|bin| bin + inset - patch.reach);
            let blocks: u32 =
                [0, 1].map(|axis| patch.cells[axis].div_ceil(self.block[axis])).iter().product();
            for round in 0..patch.rounds {
                gpu.write(&area, &[PatchUniform { first_bin, round, ..*patch }])?;
                if round == 0 {
                    run(&self.source, "choose_splats", run_count(patch.bins), &buffers)?;
                }
                run(&self.source, "estimate", (blocks * WORKGROUP) as usize, &buffers)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use strum::VariantArray;

    use super::*;
    use crate::gpu::check::{assert_layout, assert_portable};
    use crate::gpu::histogram::BinLayout;

    #[test]
    fn the_shader_is_portable_and_laid_out_as_the_host_is() {
        for &tuning in Tuning::VARIANTS {
            assert_portable(&BinLayout::Packed.reader(&source(tuning, 1, 0)));
            let source = &BinLayout::Wide.reader(&source(tuning, 3, 1));
            assert_portable(source);
            assert_layout!(source, Footprint { start_and_width, corner_and_height, radius_squared });
            assert_layout!(
                source,
                PatchUniform {
                    first_cell,
                    cells,
                    first_bin,
                    bins,
                    span,
                    reach,
                    round,
                    rounds,
                    row_stride,
                    last_splat,
                    exponent,
                    scale,
                }
            );
        }
    }
}
