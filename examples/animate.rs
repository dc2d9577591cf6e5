//! A looping morph as a GIF, and one of its frames drawn alone.

use frond::{Backend, Destination, Motion, Renderer, Scene, Timeline};

fn main() -> frond::Result<()> {
    let scenes = [Scene::preset("sierpinski")?.with_size(240, 240), Scene::preset("dragon")?];
    let motion = Motion::default().with_seconds(2.0).with_fps(12.0).with_loop(true);
    let timeline = Timeline::new(&scenes, &motion, &())?;
    let renderer = Renderer::new(Backend::Auto)?;
    println!("morph.gif: {}", renderer.animate(&timeline, &Destination::new("morph.gif"), &())?);
    renderer.render(&timeline.scene(timeline.frames() / 4)?)?.save("halfway.png")
}
