//! Giving up every output that is under way.

use std::path::PathBuf;

use super::{filesystem, video};

/// Removes the temporary files of every unfinished job, ends any ffmpeg that they run, and returns the
/// folders of work that can be resumed.
///
/// It is for the thread that hears of Ctrl-C, just before the process ends. Older outputs stay whole, and
/// any job that then begins or finishes a file waits for ever.
pub fn abandon_outputs() -> Vec<PathBuf> {
    filesystem::abandon_scratch(video::end_children)
}
