//! The way that a mesh's vertices go through a transformation.

use crate::base::error::{Result, invalid};
use crate::plan::warp::{Accuracy, Walk, WarpChain};

/// How exactly addresses are followed, as a share of the box.
const TOLERANCE: f64 = 1e-7;

/// The walks that take points of the source to the target, which is the way that vertices go.
pub(crate) fn forward_walks(warp_chain: &WarpChain) -> Result<Vec<Walk<3>>> {
    let pairs = WarpChain { inverse: !warp_chain.inverse, ..warp_chain.clone() }.pairs([1.0; 3], [1.0; 3])?;
    if pairs.iter().any(|pair| !pair.to.fills) {
        return Err(invalid!(
            "the source system does not fill the unit cube, so most vertices have no address; \
             use one that does, or transform a volume"
        ));
    }
    Walk::chain(&pairs, Accuracy::within(TOLERANCE))
}
