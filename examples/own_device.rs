//! Drawing on a wgpu device that your program opened.

use frond::{Renderer, Scene, wgpu};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let adapter = pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let renderer = Renderer::on_device(device, queue);
    let scene = Scene::preset("dragon")?.with_size(640, 360).with_view("0", "0", "1e-100")?;
    renderer.render(&scene)?.save("dragon.png")?;
    println!("drew dragon.png on {}", renderer.description());
    Ok(())
}
