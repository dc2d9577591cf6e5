//! The rules for affine maps of the plane.

use std::fmt::Write;

use super::WalkerRules;
use crate::base::error::Result;
use crate::gpu::{Gpu, TintedMap, shader};
use crate::plan::AffineWalk;
use crate::scene::Tint;
use crate::scene::analysis::AliasTable;

/// The most maps that are chosen among by a chain of selections.
const FEW: usize = 8;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct AffineUniform {
    to_bins: TintedMap,
    start: [f32; 3],
    map_count: u32,
    few: [TintedMap; FEW],
    bounds: [u32; FEW],
}

/// The WGSL for any system of this many maps.
pub(super) fn source(map_count: usize) -> String {
    let mut body = String::from("return choose_by_alias(bits);");
    if map_count <= FEW {
        body = "var map = cached.few[0];\n".into();
        for k in 0..map_count - 1 {
            let (next, bound) = (k + 1, format!("cached.bounds[{}][{}]", k / 4, k % 4));
            let _ = writeln!(body, "map = choose_if(bits >= {bound}, cached.few[{next}], map);");
        }
        body += "return map;";
    }
    format!(
        "{}fn choose(bits: u32) -> TintedMap {{\n{body}\n}}\n",
        shader!("shared/tinted_map", "chaos/affine")
    )
}

pub(super) fn rules(gpu: &Gpu, walk: &AffineWalk, samples: u64) -> Result<WalkerRules> {
    let system = &walk.system;
    let maps = TintedMap::each_of(system);
    let rules = AffineUniform {
        to_bins: TintedMap::new(&walk.to_bins, Tint::NONE),
        start: [walk.start[0], walk.start[1], system.mean_color()].map(|value| value as f32),
        map_count: maps.len() as u32,
        few: std::array::from_fn(|index| maps.get(index).copied().unwrap_or_default()),
        bounds: std::array::from_fn(|k| {
            (system.probabilities.iter().take(k + 1).sum::<f64>() * 2f64.powi(32)).round() as u32
        }),
    };
    let buffers = vec![
        ("rules", gpu.uniform(&rules)?),
        ("maps", gpu.storage(&maps)?),
        ("columns", gpu.storage(&AliasTable::new(&system.probabilities).columns)?),
    ];
    Ok(WalkerRules::independent(gpu, &source(maps.len()), buffers, samples, walk.warm_up, None))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::chaos::{INDEPENDENT, SOURCE};
    use crate::gpu::check::assert_layout;

    #[test]
    fn the_rules_are_portable_for_few_maps_and_for_many() {
        for map_count in [1, FEW, FEW + 1] {
            let source = [SOURCE, INDEPENDENT, &source(map_count)].concat();
            let source = crate::gpu::histogram::portable_writer(&source);
            assert_layout!(&source, TintedMap { row_x, row_y });
            assert_layout!(&source, AffineUniform { to_bins, start, map_count, few, bounds });
        }
    }
}
