//! The `frond` command.

use std::alloc::System;

/// It counts the heap, for `--memory`, and refuses nothing itself.
#[global_allocator]
static HEAP: cap::Cap<System> = cap::Cap::new(System, usize::MAX);

fn main() -> std::process::ExitCode {
    frond::process::measure_heap(|| HEAP.allocated());
    frond::cli::main()
}
