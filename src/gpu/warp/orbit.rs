//! Addresses by the masked dynamical system, for a target attractor that fills the cube.

use std::collections::BTreeMap;

use super::shared::pair::FEW;
use crate::geometry::multilinear::Multilinear;
use crate::gpu::shader;
use crate::plan::warp::{SystemPair, Walk};

/// The WGSL of `fn walk`. `tests` has the test of `p` for each map that has a mask.
pub(super) fn source<const D: usize>(walk: &Walk<D>, tests: &BTreeMap<usize, String>) -> String {
    let SystemPair { from, to, .. } = &walk.pair;
    // Newton's method for every one of eight trilinear maps would cost more than a list.
    let is_listed = to.maps.len() > FEW || (D == 3 && !to.is_affine());
    let test = |index: usize| tests.get(&index).map_or("true", String::as_str);
    let attempt = |index: usize| format!("try_symbol(symbol_{index}, {index}u, {}, p)", test(index));
    let attempts = (0..to.maps.len()).filter(|_| !is_listed).map(attempt);
    let best =
        attempts.reduce(|best, next| format!("better_step({best}, {next})")).unwrap_or("OrbitStep()".into());
    let is_like_first = |map: &Multilinear<D>| map.affine.linear == from.maps[0].affine.linear;
    let is_regular = !is_listed && from.maps.iter().all(is_like_first);
    let bits = (to.maps.len() - 1).ilog2() as usize + 1;
    // A few sizes only, so that dragging a node does not ask for a new kernel.
    let longest = if from.is_affine() { 1 } else { walk.length.next_power_of_two().max(512) };
    let (words, code) = (longest.div_ceil(32 / bits), shader!("warp/orbit"));
    format!(
        "const IS_LISTED = {is_listed};\nfn step_unrolled(p: Point) -> OrbitStep {{ return {best}; }}\n\
         const SOURCE_IS_REGULAR = {is_regular};\n\
         const SYMBOL_BITS = {bits}u;\nconst ADDRESS_WORDS = {words}u;\n{code}"
    )
}
