//! Where the file systems of Linux, macOS and Windows differ.
//!
//! A rule takes the [`Platform`] as an argument and is not compiled away, so every system tests all rules.

mod inputs;
mod names;
mod operations;
mod paths;

pub(crate) use inputs::{note_input, open_input};
pub(crate) use names::{file_stem, folded, is_hidden, is_system_file, name_fault};
pub(crate) use operations::{remove, rename, sync, try_lock};
pub(crate) use paths::{expand_wildcards, folder_of, followed, is_same_file, is_same_output, names_folder};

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
