//! The shape of the workgroups in which walkers are lined up by map, against divergence.

use crate::gpu::Tuning;

/// How the walkers of `chaos/general/pool.wgsl` lie in a workgroup.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::gpu::chaos) struct PoolShape {
    /// The invocations of a workgroup.
    pub lanes: u32,
    /// The most walkers of a pool: a prime, under 1,024.
    pub capacity: u32,
}

impl PoolShape {
    /// For a system with this many different map functions.
    ///
    /// A run of 32 slots has about 1 + 32·forms / capacity of them, so a GPU's pool grows with their number,
    /// as far as 16 KiB of workgroup memory allow. A walker takes 12 bytes, and 20 if it is sorted.
    pub fn new(tuning: Tuning, forms: usize, is_sorted: bool) -> Self {
        match tuning {
            Tuning::Software => Self { lanes: 8, capacity: 509 },
            Tuning::Hardware if forms <= 12 => Self { lanes: 256, capacity: 509 },
            Tuning::Hardware => Self { lanes: 256, capacity: if is_sorted { 761 } else { 1021 } },
        }
    }

    pub fn wgsl(self) -> String {
        format!("const LANES = {}u;\nconst CAPACITY = {}u;\n", self.lanes, self.capacity)
    }
}
