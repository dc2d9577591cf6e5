//! The top address of a point on or near an attractor that does not fill the cube, by depth-first search.

use super::shared::stack::StackShape;
use crate::gpu::shader;
use crate::plan::warp::AddressSearch;

/// The WGSL of `fn walk`.
pub(super) fn source<const D: usize>() -> String {
    let [cell, center] =
        [AddressSearch::<D>::CELL, AddressSearch::<D>::CENTER].map(|[a, b]| format!("vec2f({a}, {b})"));
    let (budget, code) = (AddressSearch::<D>::BUDGET, shader!("warp/search"));
    format!("const CELL = {cell};\nconst CENTER = {center};\nconst BUDGET = {budget}u;\n{code}")
}

/// A `SearchLevel` for each symbol of the longest word.
pub(super) fn stack<const D: usize>(search: &AddressSearch<D>) -> StackShape {
    StackShape { levels: search.depth, level_bytes: if D == 2 { 32 } else { 80 } }
}
