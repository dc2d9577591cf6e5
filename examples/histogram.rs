//! The histogram of a scene, read as numbers and then toned at three depths with no more sampling.

use frond::{Backend, Depth, Renderer, Scene};

fn main() -> frond::Result<()> {
    let (renderer, scene) = (Renderer::new(Backend::Auto)?, Scene::preset("leaf")?.with_size(480, 480));
    let histogram = renderer.accumulate(&scene, &())?;
    let hits = histogram.hits();
    let lit = hits.iter().filter(|&&hits| hits > 0.0).count();
    println!("{} points fell in {lit} of {} bins", hits.iter().sum::<f64>(), hits.len());

    let mut tone = scene.tone().clone();
    renderer.tonemap(&histogram, &tone, Depth::Eight)?.save("leaf.png")?;
    tone.exposure = Some(1.5);
    renderer.tonemap(&histogram, &tone, Depth::Sixteen)?.save("brighter-16-bit.png")?;
    let light = renderer.tonemap(&histogram, &tone, Depth::Float)?;
    println!("the brightest channel is {}", light.to_rgba_f32().into_iter().fold(0.0, f32::max));
    light.save("leaf.exr")
}
