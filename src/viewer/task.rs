//! Work on another thread whose result the window picks up.

use std::sync::mpsc::{Receiver, channel};

use super::screen::wake;

/// Dropping it discards the result.
pub(super) struct Task<T>(Receiver<T>);

impl<T: Send + 'static> Task<T> {
    /// The window gets a frame when the work ends.
    pub fn spawn(context: &egui::Context, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let ((sender, receiver), context) = (channel(), context.clone());
        std::thread::spawn(move || {
            if sender.send(work()).is_ok() {
                wake(&context);
            }
        });
        Self(receiver)
    }

    /// The result, if it has come. The slot is then emptied.
    pub fn finished(slot: &mut Option<Self>) -> Option<T> {
        let result = slot.as_ref()?.0.try_recv().ok()?;
        *slot = None;
        Some(result)
    }

    pub fn wait(self) -> Option<T> {
        self.0.recv().ok()
    }
}
