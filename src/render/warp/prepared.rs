//! A transformation that serves many pictures of one size.

use std::fmt;

use super::{Mapping, Warp};
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::geometry::is_nowhere;
use crate::picture::Photo;
use crate::plan::warp::Filter;
use crate::render::{Renderer, Summary};

/// A [`Warp`] made ready for sources of one size. Its planning, and the work of the methods that find all
/// positions at once, is not done again for each picture.
pub struct PreparedWarp {
    renderer: Renderer,
    warp: Warp,
    mapping: Mapping,
}

impl fmt::Debug for PreparedWarp {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "PreparedWarp({})", self.summary())
    }
}

impl Renderer {
    /// Makes a transformation ready for sources of `size`.
    pub fn prepare_warp(&self, warp: &Warp, size: [u32; 2], observer: &dyn Observer) -> Result<PreparedWarp> {
        Photo::check_size(size)?;
        let renderer = self.current().clone();
        let mapping = renderer.mapping(warp, size, Progress::new(observer))?;
        Ok(PreparedWarp { renderer, warp: warp.clone(), mapping })
    }

    /// The mapping for a picture that is held whole.
    pub(super) fn mapping(&self, warp: &Warp, source: [u32; 2], progress: Progress) -> Result<Mapping> {
        warp.validate()?;
        Photo::check_size(warp.size.unwrap_or(source))?;
        Mapping::new(&self.engine, warp, source, 2, progress)
    }
}

impl PreparedWarp {
    /// The width and the height of the pictures that it takes.
    pub fn source_size(&self) -> [u32; 2] {
        self.mapping.sampler.source
    }

    /// The result's size, and the algorithm that was used.
    pub fn summary(&self) -> Summary {
        let [width, height] = self.mapping.sampler.size;
        Summary(format!("{width}×{height}, {}", self.mapping.work))
    }

    /// Transforms a picture of that size, as [`Renderer::warp`] would.
    pub fn apply(&self, photo: &Photo, observer: &dyn Observer) -> Result<Photo> {
        if photo.pixels.size != self.source_size() {
            let ([width, height], [wanted_width, wanted_height]) = (photo.pixels.size, self.source_size());
            return Err(Error::Usage(format!(
                "the picture is {width}×{height}, and the transformation was prepared for {wanted_width}×{wanted_height}"
            )));
        }
        self.mapping.apply(&self.renderer.engine, photo, self.warp.background, Progress::new(observer))
    }

    /// Where each pixel of the result comes from: an ST map. Rows run from the top, and places are in the
    /// source's unit square, with y up. Off the target attractor they are NaN.
    pub fn positions(&self, observer: &dyn Observer) -> Result<Vec<[f32; 2]>> {
        let progress = Progress::new(observer);
        // The area filter samples round a pixel's centre, and not on it.
        let centers = if self.warp.filter == Filter::Area && !self.mapping.is_whole() {
            let nearest = self.warp.clone().with_filter(Filter::Nearest);
            self.renderer
                .mapping(&nearest, self.source_size(), progress.between(0.0, 0.0))?
                .centers(progress)?
        } else {
            self.mapping.centers(progress)?
        };
        Ok(centers.into_iter().map(|place| if is_nowhere(place) { [f32::NAN; 2] } else { place }).collect())
    }
}
