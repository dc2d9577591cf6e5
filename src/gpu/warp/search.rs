//! The top address of a point on or near an attractor that does not fill the cube, by depth-first search.

use crate::gpu::shader;
use crate::plan::warp::AddressSearch;

/// The WGSL of `fn walk`.
pub(super) fn source<const D: usize>(search: &AddressSearch<D>) -> String {
    let [cell, center] =
        [AddressSearch::<D>::CELL, AddressSearch::<D>::CENTER].map(|[a, b]| format!("vec2f({a}, {b})"));
    let (depth, budget, code) = (search.depth, AddressSearch::<D>::BUDGET, shader!("warp/search"));
    format!(
        "const CELL = {cell};\nconst CENTER = {center};\nconst DEPTH = {depth}u;\nconst BUDGET = {budget}u;\n{code}"
    )
}
