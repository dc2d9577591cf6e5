//! What all parts of the reader share: whose rules hold, and what the user should hear.

use crate::formula::variations::Dialect;

#[derive(Default)]
pub(super) struct Context {
    pub dialect: Dialect,
    pub warnings: Vec<String>,
    /// What changes the picture in the program that wrote it, and frond does not follow.
    pub ignored: Vec<String>,
    /// What would move in a film by that program, and stands still in frond's.
    pub unplayed: Vec<String>,
    pub unknown_variations: Vec<String>,
}
