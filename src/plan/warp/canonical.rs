//! The canonical form of a transformation.

use super::{AddressLength, Filter, WarpChain, WarpMethod, WarpOptions, WarpStep};
use crate::base::canonical::canonical;

canonical!(WarpChain { steps, inverse, strength, region } =>
    "Recipe { steps: %, inverse: %, strength: %, region: % }");
canonical!(WarpStep { from, to } => "Step { from: %, to: % }");
canonical!(WarpOptions { method, length, samples, seed, passes } =>
    "Options { method: %, length: %, samples: %, seed: %, passes: % }");
canonical!(WarpMethod:
    Self::Auto => "Auto"; Self::PerPixel => "PerPixel"; Self::Chaos => "Chaos";
    Self::Chaining => "Chaining"; Self::Hybrid => "Hybrid"; Self::Refine => "Refine");
canonical!(AddressLength: Self::PerPixel => "PerPixel"; Self::Paper => "Paper");
canonical!(Filter: Self::Nearest => "Nearest"; Self::Bilinear => "Bilinear"; Self::Area => "Area");
