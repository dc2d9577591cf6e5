//! A fractal transformation of a picture, with progress:
//! `cargo run --release --example warp -- out.png photo.jpg`. With no picture it takes a chessboard.

use frond::{Backend, Observer, Photo, Renderer, Warp};

struct Percent;

impl Observer for Percent {
    fn progress(&self, done: f64) {
        eprint!("\r{:3.0}%", 100.0 * done);
    }
}

fn chessboard() -> frond::Result<Photo> {
    let square = |pixel: u32| {
        [[240, 230, 210, 255], [40, 70, 60, 255]][((pixel / 32 + pixel / 512 / 32) % 2) as usize]
    };
    Photo::from_rgba8(512, 512, &(0..512 * 512).flat_map(square).collect::<Vec<u8>>())
}

fn main() -> frond::Result<()> {
    let output = std::env::args_os().nth(1).unwrap_or("warped.png".into());
    let photo = std::env::args_os().nth(2).map_or_else(chessboard, Photo::open)?;
    let warp = Warp::split(0.4, 0.6).with_strength(0.8);
    let result = Renderer::new(Backend::Auto)?.warp_with(&photo, &warp, &Percent)?;
    eprintln!();
    result.save(output)
}
