//! The public API, held against the command line and against mathematics.

mod files;
mod models;
mod photos;
mod pixels;
mod scenes;

use frond::{Backend, Renderer};

fn cpu() -> Renderer {
    Renderer::new(Backend::Cpu).unwrap()
}

/// Each backend, with its name on the command line.
fn renderers() -> [(Renderer, &'static str); 2] {
    [(Renderer::new(Backend::Gpu).unwrap(), "gpu"), (cpu(), "cpu")]
}

/// The job must fail, and say `words`.
#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: frond::Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words) && !message.contains(" --"), "{message}");
}
