//! Addresses by the masked dynamical system, for a target attractor that fills the cube.

use std::collections::BTreeMap;

use super::shared::stack::StackShape;
use crate::geometry::multilinear::Multilinear;
use crate::gpu::shader;
use crate::plan::warp::{SystemPair, Walk};

/// Up to this many maps are all tried at each step, which spares looking up a list.
pub(super) const FEW: usize = 9;

fn symbol_bits<const D: usize>(walk: &Walk<D>) -> usize {
    (walk.pair.to.maps.len() - 1).ilog2() as usize + 1
}

/// Whether source maps are composed as the symbols come. Newton's method leaves no registers for that.
fn composes<const D: usize>(walk: &Walk<D>) -> bool {
    walk.pair.from.is_affine() && (D == 2 || walk.pair.to.is_affine())
}

/// The WGSL of `fn walk`. `tests` has the test of `p` for each map that has a mask.
pub(super) fn source<const D: usize>(
    walk: &Walk<D>,
    tests: &BTreeMap<usize, String>,
    is_in_registers: bool,
) -> String {
    let SystemPair { from, to, .. } = &walk.pair;
    // Newton's method for every one of eight trilinear maps would cost more than a list.
    let is_listed = to.maps.len() > FEW || (D == 3 && !to.is_affine());
    let test = |index: usize| tests.get(&index).map_or("true", String::as_str);
    let attempt = |index: usize| format!("try_symbol(symbol_{index}, {index}u, {}, p)", test(index));
    let attempts = (0..to.maps.len()).filter(|_| is_in_registers && !is_listed).map(attempt);
    let best = attempts
        .reduce(|best, next| format!("better_step({best}, {next})"))
        .unwrap_or("step_looped(p)".into());
    let is_like_first = |map: &Multilinear<D>| map.affine.linear == from.maps[0].affine.linear;
    let is_regular = !is_listed && from.maps.iter().all(is_like_first);
    let (bits, composes, code) = (symbol_bits(walk), composes(walk), shader!("warp/orbit"));
    format!(
        "const IS_LISTED = {is_listed};\nfn step_trying_all(p: Point) -> OrbitStep {{ return {best}; }}\n\
         const SOURCE_IS_REGULAR = {is_regular};\nconst COMPOSES = {composes};\n\
         const SYMBOL_BITS = {bits}u;\n{code}"
    )
}

/// The words of an address but the last. One that is composed needs none.
pub(super) fn stack<const D: usize>(walk: &Walk<D>) -> StackShape {
    let stored = if composes(walk) { 0 } else { walk.length.saturating_sub(1) };
    StackShape { levels: stored / (32 / symbol_bits(walk)), level_bytes: size_of::<u32>() }
}
