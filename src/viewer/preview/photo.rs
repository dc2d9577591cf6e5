//! Previews of transformed photographs.
//!
//! For the view, a photograph is 1 high and lies with its bottom left corner at the origin.

use std::sync::Arc;

use super::{DraftQuality, PreviewInfo, PreviewRenderer, PreviewRequest};
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::geometry::Decimal;
use crate::gpu::Gpu;
use crate::picture::Tile;
use crate::plan::Framing;
use crate::plan::warp::{SystemPair, WarpChain, WarpStep};
use crate::render::Renderer;
use crate::render::progressive::photo::{LivePhoto, WarpedTile};
use crate::render::progressive::texture::DevicePicture;
use crate::render::warp::Warp;
use crate::scene::Scene;
use crate::viewer::files::LoadedPhoto;

/// A fitted photograph has this much more room than it needs, for the nodes on its border.
const FIT_MARGIN: f64 = 1.06;

/// The most pixels along a side of all of the photograph, however little of it is in view.
const MOST_SIDE: f64 = 1e5;

pub(in crate::viewer) struct PhotoPreview {
    renderer: Renderer,
    photo: Arc<LoadedPhoto>,
    from: Option<Scene>,
    /// The copies for drafts and for full pictures.
    live: [Option<LivePhoto>; 2],
    /// What is in view.
    part: Option<WarpedTile>,
    picture: Option<DevicePicture>,
}

fn frame(size: [u32; 2], center: [f64; 2], span: f64) -> Framing {
    Framing {
        size,
        oversample: 1,
        center: center.map(Decimal::from_f64),
        span: Decimal::from_f64(span),
        rotate: 0.0,
        offset: [0.0; 2],
    }
}

impl PhotoPreview {
    pub fn new(renderer: &Renderer, photo: &Arc<LoadedPhoto>, from: Option<Scene>) -> Self {
        let (renderer, photo) = (renderer.clone(), Arc::clone(photo));
        Self { renderer, photo, from, live: [None, None], part: None, picture: None }
    }

    /// An empty scene leaves the photograph as it is.
    fn warp(&self, scene: &Scene) -> Warp {
        match scene.warp.has_grid() || !scene.maps.is_empty() {
            true => Warp::of(WarpChain::of(WarpStep { from: self.from.clone(), to: scene.clone() })),
            false => Warp::split(0.5, 0.5),
        }
    }
}

impl PreviewRenderer for PhotoPreview {
    fn begin(
        &mut self,
        request: &PreviewRequest,
        size: [u32; 2],
        draft: Option<DraftQuality>,
    ) -> Result<PreviewInfo> {
        request.scene.validate()?;
        let (aspect, [width, height]) = (self.photo.aspect(), request.size.map(f64::from));
        let center = request
            .photo_view
            .center
            .as_ref()
            .map_or([aspect / 2.0, 0.5], |center| center.each_ref().map(Decimal::to_f64));
        let span =
            request.photo_view.span.as_ref().map_or(FIT_MARGIN * aspect.max(width / height), Decimal::to_f64);
        let warp = self.warp(&request.scene);
        let pairs = warp.warp_chain.pairs([aspect, 1.0], [aspect, 1.0])?;
        // Orbits and passes need all of the picture, so zooming in only magnifies theirs.
        let needs_all = request.passes.is_some() || !pairs.iter().all(SystemPair::has_addresses);
        let most = if needs_all {
            (f64::from(size[0]) * f64::from(size[1]) / aspect).sqrt()
        } else {
            MOST_SIDE / aspect.max(1.0)
        };
        let pixels_a_unit = (f64::from(size[0]) / span).min(most);
        let whole = [aspect, 1.0].map(|side| (side * pixels_a_unit).round().max(1.0) as u32);
        let (middle, reach) = ([center[0], 1.0 - center[1]], [span / 2.0, span / 2.0 * height / width]);
        let edge = |axis: usize, side: f64| (middle[axis] + side * reach[axis]) * pixels_a_unit;
        let origin = [0, 1].map(|axis| (edge(axis, -1.0) as u32).min(whole[axis] - 1));
        let seen = [0, 1]
            .map(|axis| (edge(axis, 1.0).ceil() as u32).clamp(origin[axis] + 1, whole[axis]) - origin[axis]);
        let tile = if needs_all { Tile::whole(whole) } else { Tile { origin, size: seen } };
        let [right, down] = [0, 1]
            .map(|axis| (f64::from(tile.origin[axis]) + f64::from(tile.size[axis]) / 2.0) / pixels_a_unit);
        let (passes, is_draft) = (request.passes, draft.is_some());
        self.part = Some(WarpedTile { warp, pairs: pairs.clone(), passes, is_draft, whole, tile });
        Ok(PreviewInfo {
            frame: Some(frame(tile.size, [right, 1.0 - down], f64::from(tile.size[0]) / pixels_a_unit)),
            fitted: Some(frame(request.size, center, span)),
            pairs,
            ..PreviewInfo::of_pixels(tile.size)
        })
    }

    fn advance(&mut self, observer: &dyn Observer) -> Result<f64> {
        let part = self.part.as_ref().ok_or(Error::Cancelled)?;
        let live = &mut self.live[usize::from(!part.is_draft)];
        live.take_if(|live| live.has_failed());
        let live = match live {
            Some(live) => live,
            absent => absent.insert(LivePhoto::new(&self.renderer, self.photo.copy(!part.is_draft))?),
        };
        self.picture = Some(live.draw(part, Progress::new(observer))?);
        Ok(1.0)
    }

    fn write_to(&mut self, texture: &wgpu::Texture) -> Result<Gpu> {
        let picture = self.picture.as_ref().ok_or(Error::Cancelled)?;
        picture.write_to(texture).map(|()| picture.gpu.clone())
    }

    fn is_opaque(&self) -> bool {
        self.picture.as_ref().is_some_and(|picture| picture.is_opaque)
    }

    fn capacity(&self, _: &PreviewRequest) -> Result<u64> {
        LivePhoto::capacity(&self.renderer)
    }
}
