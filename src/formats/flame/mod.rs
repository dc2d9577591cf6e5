//! The `.flame` files of flam3, Apophysis, Electric Sheep, Fractorium and JWildfire.
//!
//! In them y points down, so the reader and the writer mirror every map and the camera.

mod attributes;
mod background;
mod camera;
mod context;
mod curves;
mod depth;
mod filter;
mod layers;
mod losses;
mod merge;
mod motion;
mod motion_curves;
mod palette;
mod planes;
mod program;
mod read;
mod spellings;
mod split;
mod system;
mod terms;
mod tone;
mod tree;
mod write;
mod xform;
mod xml;

pub(crate) use read::read;
pub use read::{ReadOptions, UnknownVariations};
pub(crate) use split::has_flame;
pub(crate) use write::{collection, write};

/// The points that flam3 plots of each orbit.
const ORBIT_LENGTH: u32 = 10_000;

/// The attribute that holds a name which `name` cannot. Other programs pass over it.
const EXACT_NAME: &str = "frond_name";

/// A name as an attribute can hold it.
fn attribute_name(name: &str) -> String {
    name.replace(super::name::is_unprintable, " ").trim().to_owned()
}
