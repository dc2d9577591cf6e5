//! The exact methods, against a brute-force oracle.

mod debruijn;
mod lookahead;
mod oracle;
mod refusals;
mod sets;
mod stages;
mod stratified;
mod zoom;
