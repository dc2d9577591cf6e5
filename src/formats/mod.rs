//! One file a format. Every dialect ends here.

pub(crate) mod decoder_panic;
pub(crate) mod deflate;
pub(crate) mod detect;
mod dialect;
pub(crate) mod entry;
pub(crate) mod filesystem;
pub(crate) mod flame;
pub(crate) mod fractint;
pub(crate) mod interrupt;
pub(crate) mod mesh;
mod name;
pub(crate) mod npy;
pub(crate) mod output;
pub(crate) mod palette_map;
pub(crate) mod part;
pub(crate) mod photo;
pub(crate) mod picture;
pub(crate) mod presets;
mod rows;
pub(crate) mod source;
pub(crate) mod stencil;
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod toml;
mod unread;
pub(crate) mod video;
pub(crate) mod volume;
