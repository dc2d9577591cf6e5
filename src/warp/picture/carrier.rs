//! Two pictures in one.
