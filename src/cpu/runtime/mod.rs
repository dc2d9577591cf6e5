//! What passes ask of the operating system.

pub(super) mod pages;
