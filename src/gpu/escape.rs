//! The exact escape criterion, by a depth-first search through a hierarchy of bounding parallelograms.

use wgpu::Buffer;

use super::shared::sweep::{BlockKernel, SweptMethod, items};
use crate::base::error::Result;
use crate::geometry::Affine2;
use crate::gpu::{Gpu, shader};
use crate::picture::BinWindow;
use crate::plan::escape::{EscapeSearch, LEAF_SIZE, MAX_ENTRY_SIZE, SearchGoal, Word};
use crate::scene::Tint;

const TOUCHING: &str = shader!(
    "shared/batch",
    "histogram/mod",
    "shared/opaque",
    "shared/receipt",
    "shared/sweep",
    "escape/mod",
    "escape/touching"
);
const NEAREST: &str = shader!(
    "shared/batch",
    "histogram/mod",
    "shared/opaque",
    "shared/receipt",
    "shared/sweep",
    "escape/mod",
    "escape/nearest"
);

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct PackedWord {
    linear: [f32; 4],
    offset: [f32; 2],
    tint: u32,
    skip: u32,
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct PackedPiece {
    linear: [f32; 4],
    offset: [f32; 2],
    tint: u32,
    factor_and_label: u32,
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct EscapeUniform {
    origin: [i32; 2],
    anchor: [f32; 2],
    cells_across: u32,
    words: u32,
    levels: u32,
    log_diagonal: f32,
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct SearchState {
    entry: u32,
    depth: u32,
    word: u32,
    slot: u32,
    center: [f32; 2],
    distance: f32,
    label: f32,
}

fn columns(map: &Affine2) -> [f32; 4] {
    let [[a, b], [c, d]] = map.linear;
    [a, c, b, d].map(|value| value as f32)
}

/// Two numbers from 0 to 1, as `unpack2x16unorm` takes them.
fn pack(numbers: [f64; 2]) -> u32 {
    let [low, high] = numbers.map(|number| u32::from((number * 65_535.0).round() as u16));
    low | high << 16
}

fn pack_tint(tint: Tint) -> u32 {
    pack([tint.keep, tint.add])
}

pub(crate) struct EscapeKernels {
    search: EscapeSearch,
    words: Buffer,
    /// The most leaves that a search can pass.
    levels: u32,
    stack: Buffer,
    states: Buffer,
}

impl EscapeKernels {
    pub fn new(gpu: &Gpu, search: &EscapeSearch) -> Result<Self> {
        let word = |word: &Word| PackedWord {
            linear: columns(&word.map),
            offset: word.map.offset.map(|value| value as f32),
            tint: pack_tint(word.tint),
            skip: word.skip,
        };
        let levels = search.tree.depth(MAX_ENTRY_SIZE, LEAF_SIZE);
        let bins = items([block_side(levels); 2]);
        Ok(Self {
            words: gpu.storage(&search.tree.words.iter().map(word).collect::<Vec<_>>())?,
            stack: gpu.zeroed::<u32>(bins * levels as usize)?,
            states: gpu.zeroed::<SearchState>(bins)?,
            search: search.clone(),
            levels,
        })
    }

    fn kernel_for(&self, gpu: &Gpu, block: BinWindow, goal: SearchGoal) -> Result<Option<BlockKernel>> {
        let (search, cells) = (&self.search, self.search.cells(block, goal)?);
        let (mut entries, mut starts) = (Vec::new(), vec![0]);
        for (index, list) in cells.lists.iter().enumerate() {
            let corner = cells.corner(index);
            entries.extend(list.iter().map(|piece| PackedPiece {
                linear: columns(&piece.map),
                offset: [0, 1].map(|axis| (piece.map.offset[axis] - f64::from(corner[axis])) as f32),
                tint: pack_tint(piece.tint),
                factor_and_label: pack([
                    1.0 / search.weight(piece),
                    search.set_coloring.label(piece.first.unwrap_or(0).into()),
                ]),
            }));
            starts.push(entries.len() as u32);
        }
        if entries.is_empty() {
            return Ok(None);
        }
        let escape = EscapeUniform {
            origin: cells.origin,
            anchor: search.boxed.anchor.map(|value| value as f32),
            cells_across: cells.across as u32,
            words: search.tree.words.len() as u32,
            levels: self.levels,
            log_diagonal: search.diagonal.ln_1p() as f32,
        };
        let buffers = vec![
            ("escape", gpu.uniform(&escape)?),
            ("words", self.words.clone()),
            ("entries", gpu.storage(&entries)?),
            ("starts", gpu.storage(&starts)?),
            ("stack", self.stack.clone()),
            ("states", self.states.clone()),
        ];
        let source = if goal == SearchGoal::Touching { TOUCHING } else { NEAREST };
        Ok(Some(BlockKernel {
            kernel: gpu.kernel(&super::histogram::writer(gpu, source), "search")?,
            buffers,
        }))
    }
}

/// Deep stacks get small blocks.
fn block_side(levels: u32) -> u32 {
    if levels <= 16 { 512 } else { 128 }
}

impl SweptMethod for EscapeKernels {
    fn block_side(&self) -> u32 {
        block_side(self.levels)
    }

    fn kernels(&self, gpu: &Gpu, block: BinWindow) -> Result<Vec<BlockKernel>> {
        let goals = [
            Some(SearchGoal::Touching),
            self.search.set_coloring.paints_outside().then_some(SearchGoal::Nearest),
        ];
        goals.into_iter().flatten().filter_map(|goal| self.kernel_for(gpu, block, goal).transpose()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::check::assert_layout;
    use crate::gpu::histogram::portable_writer;

    #[test]
    fn the_shaders_are_portable_and_laid_out_as_the_host_is() {
        let source = &portable_writer(TOUCHING);
        portable_writer(NEAREST);

        assert_layout!(source, PackedWord { linear, offset, tint, skip });
        assert_layout!(source, PackedPiece { linear, offset, tint, factor_and_label });
        assert_layout!(source, EscapeUniform { origin, anchor, cells_across, words, levels, log_diagonal });
        assert_layout!(source, SearchState { entry, depth, word, slot, center, distance, label });
    }
}
