//! One file a format. Every dialect ends here.

pub(crate) mod mesh;
pub(crate) mod npy;
pub(crate) mod output;
pub(crate) mod photo;
pub(crate) mod text;
pub(crate) mod volume;
