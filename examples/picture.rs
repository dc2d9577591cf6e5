//! A picture from a preset: `cargo run --release --example picture -- fern.png`.

use frond::{Backend, Renderer, Scene};

fn main() -> frond::Result<()> {
    let path = std::env::args_os().nth(1).unwrap_or("fern.png".into());
    let scene = Scene::preset("fern")?.with_size(600, 800);
    Renderer::new(Backend::Auto)?.render(&scene)?.save(path)
}
