//! The rules for affine maps of the plane.

use std::fmt::Write;

use super::Rules;
use crate::base::error::Result;
use crate::gpu::{Gpu, Step, shader};
use crate::plan::AffineWalk;
use crate::scene::Tint;
use crate::scene::analysis::AliasTable;

/// The most maps that are chosen among by a chain of selections.
const FEW: usize = 8;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct AffineRules {
    to_bins: Step,
    start: [f32; 3],
    maps: u32,
    few: [Step; FEW],
    bounds: [u32; FEW],
}

/// The WGSL for any system of this many maps.
pub(super) fn source(maps: usize) -> String {
    let mut body = String::from("return choose_by_alias(bits);");
    if maps <= FEW {
        body = "var map = held.few[0];\n".into();
        for k in 0..maps - 1 {
            let (next, bound) = (k + 1, format!("held.bounds[{}][{}]", k / 4, k % 4));
            let _ = writeln!(body, "map = choose_if(bits >= {bound}, held.few[{next}], map);");
        }
        body += "return map;";
    }
    format!("{}fn choose(bits: u32) -> Step {{\n{body}\n}}\n", shader!("shared/tinted_map", "chaos/affine"))
}

pub(super) fn rules(gpu: &Gpu, walk: &AffineWalk) -> Result<Rules> {
    let system = &walk.system;
    let steps = Step::each_of(system);
    let rules = AffineRules {
        to_bins: Step::new(&walk.to_bins, Tint::NONE),
        start: [walk.start[0], walk.start[1], system.mean_color()].map(|value| value as f32),
        maps: steps.len() as u32,
        few: std::array::from_fn(|index| steps.get(index).copied().unwrap_or_default()),
        bounds: std::array::from_fn(|k| {
            (system.probabilities.iter().take(k + 1).sum::<f64>() * 2f64.powi(32)).round() as u32
        }),
    };
    let buffers = vec![
        ("rules", gpu.uniform(&rules)?),
        ("steps", gpu.storage(&steps)?),
        ("columns", gpu.storage(&AliasTable::new(&system.probabilities).columns)?),
    ];
    Ok(Rules { source: source(steps.len()), buffers, warm_up: walk.warm_up })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::chaos::WALK;
    use crate::gpu::check::{assert_layout, assert_portable};

    #[test]
    fn the_rules_are_portable_for_few_maps_and_for_many() {
        for maps in [1, FEW, FEW + 1] {
            let source = [WALK, &source(maps)].concat();
            assert_portable(&source);
            assert_layout!(&source, Step { row_x, row_y });
            assert_layout!(&source, AffineRules { to_bins, start, maps, few, bounds });
        }
    }
}
