//! The library's enums as the values of flags. Their documentation is their help.

use clap::ValueEnum;
use clap::builder::PossibleValue;
use strum::{EnumMessage, VariantArray};

use crate::bench::Suite;
use crate::formats::part::ShardBy;
use crate::formats::volume::Compression;
use crate::plan::solid::print::MeshSurface;
use crate::plan::warp::{AddressLength, Filter, WarpMethod};
use crate::render::engine::Backend;
use crate::scene::animation::Ease;
use crate::scene::camera::Up;
use crate::scene::{Coloring, EscapeTime, Form, Method};

/// Implements [`ValueEnum`] for each type, with the other names that some of its values go by.
macro_rules! value_enums {
    ($($name:ty $({ $($value:ident => $alias:literal),+ })?),+) => {$(
        impl ValueEnum for $name {
            fn value_variants<'a>() -> &'a [Self] {
                Self::VARIANTS
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                let mut value = PossibleValue::new(<&str>::from(self));
                if let Some(help) = self.get_documentation() {
                    value = value.help(help.trim().replace('\n', " "));
                }
                $($(if *self == Self::$value {
                    value = value.alias($alias);
                })+)?
                Some(value)
            }
        }
    )+};
}

value_enums! {
    AddressLength, Backend, Coloring, Compression, Ease, EscapeTime, Form, Method, ShardBy, Suite, Up,
    MeshSurface,
    Filter { Bilinear => "trilinear" },
    WarpMethod { PerPixel => "per-voxel" }
}
