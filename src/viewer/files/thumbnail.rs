//! Small pictures of what is built in. The CPU draws them, since it needs no kernel for each scene.

use std::path::Path;

use super::card::landscape;
use super::material::RINGS;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::cli::solid::{self, Model, ModelArgs, Purpose};
use crate::cpu::solid::gather::VoxelFilter;
use crate::picture::{PixelFormat, rings};
use crate::plan::Plan;
use crate::plan::solid::{ShadingSetup, Subject, forward_walks};
use crate::plan::warp::WarpChain;
use crate::render::Renderer;
use crate::render::engine::{Backend, Engine};
use crate::render::solid::{warp_mesh, warp_volume};
use crate::render::warp::Warp;
use crate::scene::warp::WarpSettings;
use crate::scene::{Background, Rgb, Scene};
use crate::viewer::edit::nodes::Family;

/// What lies behind them.
pub(in crate::viewer) const GROUND: Rgb = Rgb::from_hex(0x0b0c10);

const SAMPLES: f64 = 16.0;

/// Voxels or edges across a shape.
const DETAIL: u16 = 80;

fn of_shape(name: &str, size: [u32; 2], progress: Progress) -> Result<Vec<u32>> {
    let (args, mut warp) = (ModelArgs::with(Some(DETAIL), None), WarpSettings::default());
    Family::Split.impose(&mut warp, 3);
    let (mut opened, warp_chain) =
        (args.open(Path::new(name), Purpose::Picture, progress)?, WarpChain::of(warp.into()));
    if let Model::Mesh(mesh, placement) = &mut opened.model {
        warp_mesh(&Engine::Cpu, &forward_walks(&warp_chain)?, mesh, placement, progress)?;
    }
    let mut subject = args.subject(opened.model, progress)?;
    if let Subject::Volume(voxels) = &mut subject {
        let pairs = warp_chain.pairs([1.0; 3], [1.0; 3])?;
        voxels.volume = warp_volume(
            &Engine::Cpu,
            &pairs,
            &voxels.volume,
            VoxelFilter::Trilinear,
            &Default::default(),
            progress,
        )?;
    }
    let camera = super::material::usual_camera(Path::new(name), opened.camera);
    let stage = ShadingSetup::new(&camera, &subject.placement(), &subject.outline(), size, 2)?;
    Ok(subject.picture(&Engine::Cpu, &stage.against(Some(Background::Solid(GROUND))), progress)?.words)
}

/// The 8-bit pixels of a preset or a shape.
pub(in crate::viewer) fn thumbnail(name: &str, size: [u32; 2]) -> Result<Vec<u32>> {
    let (renderer, progress) = (Renderer::new(Backend::Cpu)?, Progress::new(&()));
    let mut scene = match Scene::preset(name) {
        Err(_) if solid::claims(Path::new(name)) => return of_shape(name, size, progress),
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
    scene.color.background.get_or_insert(Background::Solid(GROUND));
    Ok(renderer.draw(&Plan::of(&scene, progress)?, PixelFormat::Eight, progress)?.0.words)
}
