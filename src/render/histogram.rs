//! A whole picture's histogram in memory, to be read or toned again.

use std::fmt;

use super::{Accumulator, Picture, Renderer, review};
use crate::base::error::{Error, Result};
use crate::base::progress::{Observer, Progress};
use crate::picture::{self, Depth, Tile};
use crate::plan::{FULL_WEIGHT, Plan, Share};
use crate::scene::{Scene, Tone};

/// Where an attractor's points fell, before any filter or tone mapping.
///
/// There is a bin for each pixel, or `oversample` of them along each side of one.
pub struct Histogram {
    plan: Plan,
    /// With the margin that the filters read.
    sums: picture::HostHistogram,
}

impl fmt::Debug for Histogram {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Histogram({}×{})", self.width(), self.height())
    }
}

impl Histogram {
    /// Bins across.
    pub fn width(&self) -> u32 {
        self.plan.framing.size[0] * self.plan.framing.oversample
    }

    /// Bins down.
    pub fn height(&self) -> u32 {
        self.plan.framing.size[1] * self.plan.framing.oversample
    }

    /// The scene, with the view and the method that were chosen for it.
    pub fn scene(&self) -> &Scene {
        &self.plan.scene
    }

    /// The points in each bin, by rows from the top. One that is partly transparent counts for less than 1.
    pub fn hits(&self) -> Vec<f64> {
        self.bins().map(|[.., weight]| weight as f64 / FULL_WEIGHT as f64).collect()
    }

    /// The mean sRGB colour of the points in each bin, from 0 to 1, and black where there are none.
    pub fn colors(&self) -> Vec<[f32; 3]> {
        let mean = |[red, green, blue, weight]: [u64; 4]| {
            [red, green, blue].map(|sum| (sum as f64 / weight.max(1) as f64) as f32)
        };
        self.bins().map(mean).collect()
    }

    fn bins(&self) -> impl Iterator<Item = [u64; 4]> {
        let (width, height) = (self.width() as i32, self.height() as i32);
        let cells = (0..height).flat_map(move |y| (0..width).map(move |x| [x, y]));
        cells.filter_map(|cell| self.sums.window.index(cell)).map(|bin| self.sums.get(bin))
    }
}

impl Renderer {
    /// Draws a scene's points, and stops before tone mapping. The histogram is held whole, in 32 bytes a bin.
    pub fn accumulate(&self, scene: &Scene, observer: &dyn Observer) -> Result<Histogram> {
        let progress = Progress::new(observer);
        let plan = Plan::of(scene, progress.between(0.0, 0.0))?;
        self.check_capacity(&plan)?;
        self.engine.warn_of_imprecision(std::slice::from_ref(&plan), progress);
        let accumulator = Accumulator::blank(&self.current().engine, &plan, Tile::whole(plan.framing.size))?;
        review(&plan, accumulator.accumulate(&plan, Share::WHOLE, progress)?, progress)?;
        Ok(Histogram { sums: accumulator.into_sums()?, plan })
    }

    /// The picture that the histogram's scene gives with `tone` in place of its own. No point is drawn again.
    pub fn tonemap(&self, histogram: &Histogram, tone: &Tone, depth: Depth) -> Result<Picture> {
        tone.validate()?;
        let Histogram { plan, sums } = histogram;
        self.check_capacity(plan)?;
        let scene = Scene { tone: tone.clone(), ..plan.scene.clone() };
        let pixels = Accumulator::tonemap_sums(
            &self.current().engine,
            plan,
            sums,
            &plan.tone_curve_for(&scene),
            depth.into(),
        )?;
        Ok(Picture::new(pixels, scene))
    }

    fn check_capacity(&self, plan: &Plan) -> Result<()> {
        let (bins, most) = (
            plan.window(Tile::whole(plan.framing.size)).bins(),
            Accumulator::capacity(&self.current().engine),
        );
        if bins as u64 > most {
            return Err(Error::Limit(format!(
                "a histogram of {bins} bins is past this backend's limit of {most}; lower ‘size’, or write a .hist file"
            )));
        }
        Ok(())
    }
}
