//! Noticing that a file has changed.
//!
//! Editors save by renaming, and network folders send no events, so the file is simply looked at.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, SystemTime};

use crate::viewer::screen::wake;

const INTERVAL: Duration = Duration::from_millis(200);

/// Its thread ends soon after it is dropped.
pub(in crate::viewer) struct FileWatcher(Arc<AtomicBool>);

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl FileWatcher {
    pub fn new(path: PathBuf, context: &egui::Context) -> Self {
        let has_changed = Arc::new(AtomicBool::new(false));
        let (flag, context, mut reported) = (Arc::downgrade(&has_changed), context.clone(), stamp(&path));
        std::thread::spawn(move || {
            let mut previous = reported;
            loop {
                std::thread::sleep(INTERVAL);
                let (Some(flag), now) = (flag.upgrade(), stamp(&path)) else { return };
                // A file that is still being written is left until it holds still.
                if now == previous && now != reported {
                    reported = now;
                    flag.store(true, Ordering::Relaxed);
                    wake(&context);
                }
                previous = now;
            }
        });
        Self(has_changed)
    }

    /// Whether the file has changed since this was last asked.
    pub fn has_changed(&self) -> bool {
        self.0.swap(false, Ordering::Relaxed)
    }
}
