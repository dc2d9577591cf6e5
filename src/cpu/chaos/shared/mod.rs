//! What the rules of the chaos game are built from.

pub(super) mod jitter;
