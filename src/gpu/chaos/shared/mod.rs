//! What the rules of the chaos game are built from.

pub(super) mod generator;
pub(super) mod layers;
pub(super) mod pool;
pub(super) mod schedule;
