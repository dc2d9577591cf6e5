//! The library's way to transform a picture.

use crate::base::canonical::{Digest, canonical};
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::picture::Photo;
use crate::plan::warp::{AddressLength, Filter, WarpChain, WarpMethod, WarpOptions, WarpStep};
use crate::render::tiled::stream_photo;
use crate::render::{Destination, Renderer, Summary};
use crate::scene::warp::WarpSettings;
use crate::scene::{Background, MAX_SIDE, Rgb, Scene, check_range};

/// A fractal transformation of pictures, video, meshes or volumes.
/// Values that are out of range are reported when it is used.
///
/// ```
/// use frond::{Backend, Photo, Renderer, Warp};
///
/// let photo = Photo::from_rgba8(64, 48, &[200; 64 * 48 * 4])?; // or Photo::open("photo.jpg")?
/// let warp = Warp::split(0.4, 0.6).with_size(128, 96);
/// let result = Renderer::new(Backend::Auto)?.warp(&photo, &warp)?;
/// assert_eq!(result.to_rgba8(), [200; 128 * 96 * 4]); // or result.save("out.png")?
/// # Ok::<(), frond::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Warp {
    pub(crate) warp_chain: WarpChain,
    pub(crate) options: WarpOptions,
    pub(crate) filter: Filter,
    pub(crate) size: Option<[u32; 2]>,
    pub(crate) background: Option<Background>,
    pub(crate) mask: Option<Photo>,
}

canonical!(Warp { warp_chain, options, filter, size, background, mask } =>
    "Warp { recipe: %, options: %, filter: %, size: %, background: %, mask: % }");

impl Warp {
    /// Text that differs between transformations.
    pub(crate) fn fingerprint(&self) -> String {
        Digest::of("% %", &[self, &self.mask.as_ref().map(Photo::fingerprint)])
    }

    /// With the background that the last target's scene asks for.
    pub(crate) fn of(warp_chain: WarpChain) -> Self {
        let background = warp_chain.steps.last().and_then(|step| step.to.color.background);
        Self {
            warp_chain,
            options: WarpOptions::default(),
            filter: Filter::default(),
            size: None,
            background,
            mask: None,
        }
    }

    /// The four-map family: the picture's centre moves to (`x`, `y`), where (0, 0) is its bottom
    /// left and (1, 1) its top right.
    pub fn split(x: f64, y: f64) -> Self {
        Self::of(WarpChain::of(WarpSettings { split: Some(vec![x, y]), ..WarpSettings::default() }.into()))
    }

    /// The transformation of a scene's `[warp]` table, such as the preset `subtle`. For a scene with
    /// maps instead, its attractor is painted from the picture.
    pub fn onto(target: Scene) -> Self {
        Self::of(WarpChain::of(WarpStep { from: None, to: target }))
    }

    /// Content laid on the attractor of `source` goes to the attractor of `target`.
    pub fn between(source: Scene, target: Scene) -> Self {
        Self::of(WarpChain::of(WarpStep { from: Some(source), to: target }))
    }

    /// This transformation and then another, with one resampling. The size, filter, method and mask
    /// stay those of this one.
    pub fn then(mut self, next: Self) -> Self {
        self.warp_chain = self.warp_chain.then(next.warp_chain);
        self
    }

    /// Exchanges the systems, which undoes a homeomorphism.
    pub fn inverse(mut self) -> Self {
        self.warp_chain.inverse = !self.warp_chain.inverse;
        self
    }

    /// Sets how much of the effect there is, from 0 to 1.
    pub fn with_strength(mut self, strength: f64) -> Self {
        self.warp_chain.strength = Some(strength);
        self
    }

    /// Transforms only a rectangle, given as left, bottom, right and top in the unit square.
    pub fn with_region(mut self, region: [f64; 4]) -> Self {
        self.warp_chain.region = Some(region.to_vec());
        self
    }

    /// Limits the effect by a picture that is stretched over the output: full where it is white, and
    /// none where it is black or transparent.
    pub fn with_mask(self, mask: Photo) -> Self {
        Self { mask: Some(mask), ..self }
    }

    /// Sets the output's size in pixels. By default it is the source's.
    pub fn with_size(self, width: u32, height: u32) -> Self {
        Self { size: Some([width, height]), ..self }
    }

    /// Sets how the source is read.
    pub fn with_filter(self, filter: Filter) -> Self {
        Self { filter, ..self }
    }

    /// Sets the algorithm.
    pub fn with_method(mut self, method: WarpMethod) -> Self {
        self.options.method = method;
        self
    }

    /// Sets how many symbols of each pixel's address are found.
    pub fn with_address_length(mut self, length: AddressLength) -> Self {
        self.options.length = length;
        self
    }

    /// Sets the orbit points for each pixel, and their seed, for the methods that play the chaos game.
    pub fn with_samples(mut self, samples: f64, seed: u64) -> Self {
        (self.options.samples, self.options.seed) = (Some(samples), seed);
        self
    }

    /// Stops [`WarpMethod::Refine`] after so many passes.
    pub fn with_passes(mut self, passes: u32) -> Self {
        self.options.passes = Some(passes);
        self
    }

    /// Sets the sRGB colour that shows off the target attractor; `None` is transparent.
    pub fn with_background(self, color: Option<[u8; 3]>) -> Self {
        Self {
            background: Some(color.map_or(Background::Transparent, |color| Background::Solid(Rgb(color)))),
            ..self
        }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let check = || {
            self.size
                .into_iter()
                .flatten()
                .try_for_each(|side| check_range("size", Some(side), 1.0..=MAX_SIDE.into()))?;
            check_range("samples", self.options.samples, 1e-3..=1e6)?;
            check_range("passes", self.options.passes, 0.0..=1e4)
        };
        check().map_err(Error::into_usage)?;
        self.warp_chain
            .steps
            .iter()
            .flat_map(|step| step.from.iter().chain([&step.to]))
            .try_for_each(Scene::validate)
    }
}

impl Renderer {
    /// Transforms a picture. The result has the source's depth and colour profile.
    pub fn warp(&self, photo: &Photo, warp: &Warp) -> Result<Photo> {
        self.warp_with(photo, warp, &())
    }

    /// Transforms a picture, and tells `observer` of its progress. The observer can cancel it.
    pub fn warp_with(&self, photo: &Photo, warp: &Warp, observer: &dyn Observer) -> Result<Photo> {
        let (renderer, progress) = (self.current(), Progress::new(observer));
        let mapping = renderer.mapping(warp, photo.pixels.size, progress.between(0.0, 0.8))?;
        let rest = progress.between(if mapping.is_whole() { 0.8 } else { 0.0 }, 1.0);
        mapping.apply(&renderer.engine, photo, warp.background, rest)
    }

    /// Transforms a picture into a file of any size, or a shard of one. Only the source is held whole.
    pub fn warp_to(
        &self,
        photo: Photo,
        warp: &Warp,
        destination: &Destination,
        observer: &dyn Observer,
    ) -> Result<Summary> {
        destination.validate()?;
        let [width, height] = warp.size.unwrap_or(photo.pixels.size);
        let work = stream_photo(photo, warp, destination, self.context(observer))?;
        Ok(Summary(format!("{width}×{height}, {work}")))
    }
}
