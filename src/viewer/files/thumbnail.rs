//! Small pictures of what is built in. The CPU draws them, since it needs no kernel for each scene.

use std::path::Path;

use super::input::{RINGS, usual_camera};
use super::landscape::landscape;
use crate::base::error::Result;
use crate::picture::{Depth, Photo, PixelFormat, rings};
use crate::render::Renderer;
use crate::render::engine::Backend;
use crate::render::solid::{Model, ModelOptions, Shading};
use crate::render::warp::Warp;
use crate::scene::camera::Camera;
use crate::scene::{Background, Rgb, Scene};
use crate::viewer::edit::nodes::Family;

/// What lies behind them.
pub(in crate::viewer) const THUMBNAIL_BACKGROUND: Rgb = Rgb::from_hex(0x0b0c10);

const SAMPLES: f64 = 16.0;

/// Voxels or edges across a shape.
const DETAIL: u16 = 80;

fn of_shape(name: &str, [width, height]: [u32; 2], renderer: &Renderer) -> Result<Vec<u32>> {
    let mut target = Scene::default();
    Family::Split.impose(&mut target.warp, 3);
    let model =
        Model::open_with(name, &ModelOptions { detail: Some(DETAIL), ..ModelOptions::default() }, &())?;
    let shading = Shading { camera: usual_camera(Path::new(name), Camera::default()), ..Shading::default() };
    let warp = Warp::onto(target).with_size(width, height).with_background(Some(THUMBNAIL_BACKGROUND.0));
    Ok(renderer.render_model(model, &warp, &shading, &())?.pixels.words)
}

/// The 8-bit pixels of a preset or a shape.
pub(in crate::viewer) fn thumbnail(name: &str, size: [u32; 2]) -> Result<Vec<u32>> {
    let renderer = Renderer::new(Backend::Cpu)?;
    let mut scene = match Scene::preset(name) {
        Err(_) if Model::is_named_by(Path::new(name)) => return of_shape(name, size, &renderer),
        preset => preset?,
    };
    if scene.maps.is_empty() {
        let photo =
            if name == RINGS { rings::rings(2 * size[0])? } else { landscape(size.map(|side| 2 * side))? };
        let height = size[0] * photo.height() / photo.width();
        let warped = renderer.warp(&photo, &Warp::onto(scene).with_size(size[0], height.max(size[1])))?;
        let above = (warped.height() - size[1]) / 2 * size[0];
        return Ok(
            warped.words_as(PixelFormat::Eight)[above as usize..][..(size[0] * size[1]) as usize].to_vec()
        );
    }
    (scene.render.size, scene.render.samples) = (Some(size), Some(SAMPLES));
    scene.color.background.get_or_insert(Background::Solid(THUMBNAIL_BACKGROUND));
    Ok(Photo::from(renderer.render_as(&scene, Depth::Eight, &())?).pixels.words)
}
