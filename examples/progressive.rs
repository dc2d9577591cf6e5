//! Refining a picture into a texture of your own, as a program with a window does frame by frame.
//!
//! There is no window here, so three of the frames are read back and saved side by side: an early one,
//! the finished one, and that under another exposure and background.

use std::time::Duration;

use frond::{Background, Method, Photo, Renderer, Rgb, Scene, wgpu};

/// A width that is a multiple of 64 needs no padding when it is read back.
const SIZE: wgpu::Extent3d = wgpu::Extent3d { width: 384, height: 512, depth_or_array_layers: 1 };

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let adapter = pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        label: Some("fern"),
        size: SIZE,
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8UnormSrgb,
        // frond needs COPY_DST. A window would want TEXTURE_BINDING in place of COPY_SRC.
        usage: wgpu::TextureUsages::COPY_DST | wgpu::TextureUsages::COPY_SRC,
        view_formats: &[],
    });

    let renderer = Renderer::on_device(device.clone(), queue.clone());
    let scene = Scene::preset("fern")?.with_size(SIZE.width, SIZE.height).with_method(Method::Chaos);
    let mut progressive = renderer.progressive(&scene)?;
    let mut frames = Vec::new();
    while !progressive.is_finished() {
        progressive.refine(Duration::from_millis(10))?;
        progressive.write_to(&texture)?;
        if frames.is_empty() && progressive.done() > 0.0 {
            println!("the first frame has {:.0}% of the samples", 100.0 * progressive.done());
            frames.push(read_back(&device, &queue, &texture)?);
        }
    }
    frames.push(read_back(&device, &queue, &texture)?);

    // Tone and background act after the histogram, so this takes no new samples.
    let mut toned = scene.with_background(Background::Solid(Rgb([32, 48, 80])));
    toned.tone_mut().exposure = Some(1.5);
    progressive.set_scene(&toned)?;
    assert!(progressive.is_finished());
    progressive.write_to(&texture)?;
    frames.push(read_back(&device, &queue, &texture)?);

    let length = 4 * SIZE.width as usize;
    let row = |row: usize| frames.iter().flat_map(move |frame| &frame[row * length..][..length]);
    let bytes: Vec<u8> = (0..SIZE.height as usize).flat_map(row).copied().collect();
    Ok(Photo::from_rgba8(3 * SIZE.width, SIZE.height, &bytes)?.save("progressive.png")?)
}

fn read_back(
    device: &wgpu::Device,
    queue: &wgpu::Queue,
    texture: &wgpu::Texture,
) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let buffer = &device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: u64::from(4 * SIZE.width * SIZE.height),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIZE.width), ..Default::default() };
    let mut encoder = device.create_command_encoder(&Default::default());
    encoder.copy_texture_to_buffer(
        texture.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer, layout },
        SIZE,
    );
    encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., drop);
    queue.submit([encoder.finish()]);
    device.poll(wgpu::PollType::wait_indefinitely())?;
    Ok(buffer.get_mapped_range(..)?.to_vec())
}
