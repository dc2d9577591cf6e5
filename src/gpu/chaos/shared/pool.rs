//! The shape of the workgroups in which walkers are lined up by map, against divergence.

use crate::gpu::Tuning;

/// How the walkers of `chaos/general/pool.wgsl` lie in a workgroup.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::gpu::chaos) struct PoolShape {
    /// The invocations of a workgroup.
    pub lanes: u32,
    /// The most walkers of a pool: a prime, under 1,024.
    pub capacity: u32,
    /// Whether walkers have a z and can be hidden.
    pub is_wide: bool,
}

impl PoolShape {
    /// For a system with this many different map functions.
    ///
    /// A run of 32 slots has about 1 + 32·forms / capacity of them, so a GPU's pool grows with their number,
    /// as far as 16 KiB of workgroup memory allow. A walker takes 12 bytes, 8 more if it is sorted, and 8 more
    /// if it is wide.
    pub fn new(tuning: Tuning, forms: usize, is_sorted: bool, is_wide: bool) -> Self {
        let (lanes, capacity) = match tuning {
            Tuning::Software => (8, 509),
            Tuning::Hardware if forms <= 12 => (256, 509),
            Tuning::Hardware => (256, [1021, 761, 509][usize::from(is_sorted) + usize::from(is_wide)]),
        };
        Self { lanes, capacity, is_wide }
    }

    pub fn wgsl(self) -> String {
        let Self { lanes, capacity, is_wide } = self;
        let wide = if is_wide { capacity } else { 1 };
        format!("const LANES = {lanes}u;\nconst CAPACITY = {capacity}u;\nconst WIDE_CAPACITY = {wide}u;\n")
    }
}
