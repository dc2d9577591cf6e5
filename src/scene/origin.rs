//! Where a scene came from.

use std::sync::Arc;

/// The text that a scene was read from, for a writer that keeps what the scene has no place for. It has no
/// bearing on a picture, so all origins are equal.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin(pub Option<Arc<str>>);

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
