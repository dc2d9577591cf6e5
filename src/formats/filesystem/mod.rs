//! Where the file systems of Linux, macOS and Windows differ.
//!
//! A rule takes the [`Platform`] as an argument and is not compiled away, so every system tests all rules.

mod inputs;
mod names;
mod operations;
mod paths;
mod scratch;

pub use inputs::protect_inputs;
pub(crate) use inputs::{check_holds_no_input, check_not_input, note_input, open_input};
pub(crate) use names::{file_stem, folded, is_hidden, is_system_file, name_fault};
pub(crate) use operations::{remove, rename, sync, try_lock};
pub(crate) use paths::{expand_wildcards, folder_of, followed, is_same_file, is_same_output, names_folder};
pub(crate) use scratch::{
    OnInterrupt, Scratch, ScratchFolder, abandon_scratch, create_folder, uninterrupted,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Platform {
    Windows,
    MacOs,
    /// Linux and the BSDs.
    Unix,
}

impl Platform {
    pub const HOST: Self = match (cfg!(windows), cfg!(target_os = "macos")) {
        (true, _) => Self::Windows,
        (_, true) => Self::MacOs,
        _ => Self::Unix,
    };
}
