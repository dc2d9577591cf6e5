//! The stacks in which invocations keep their addresses. They lie in a storage buffer, since a GPU
//! would turn private arrays into scratch memory.

use wgpu::Buffer;

use crate::base::error::Result;
use crate::gpu::warp::{orbit, search};
use crate::gpu::{Gpu, WORKGROUP};
use crate::plan::warp::{Addressing, Walk};

/// What one invocation of `walk` needs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StackShape {
    pub levels: usize,
    pub level_bytes: usize,
}

/// The stacks of one dispatch. The next uses them again.
pub(crate) struct Stacks {
    pub buffer: Buffer,
    /// How many workgroups they have room for.
    pub workgroups: u32,
}

impl StackShape {
    pub fn of<const D: usize>(walk: &Walk<D>) -> Self {
        match &walk.addressing {
            Addressing::Orbit(_) => orbit::stack(walk),
            Addressing::Search(search) => search::stack(search),
            Addressing::Blind => Self::default(),
        }
    }

    /// Room for `items` invocations, or for as many as a fair share of memory holds.
    pub fn allocate(self, gpu: &Gpu, items: usize) -> Result<Stacks> {
        let share = gpu.binding_limit().min(gpu.tuning.pick(128 << 20, 8 << 20)) as usize;
        let group_bytes = WORKGROUP as usize * self.levels * self.level_bytes;
        let room = share.checked_div(group_bytes).unwrap_or(usize::MAX);
        let workgroups = items.div_ceil(WORKGROUP as usize).min(room).max(1);
        Ok(Stacks { buffer: gpu.zeroed::<u8>(workgroups * group_bytes)?, workgroups: workgroups as u32 })
    }
}
