//! The camera of a picture: its size, and the part of the plane that it shows.

use crate::geometry::{Affine2, Bounds, Decimal, Point};
use crate::scene::{Scene, View};

/// A fitted view is this much larger than the attractor.
const FIT_MARGIN: f64 = 1.1;

/// A fitted tile is smaller than the attractor, so that its copies interlock.
const TILE_MARGIN: f64 = 0.75;

/// The largest power of ten of a span, either way, that leaves room for the centre's digits.
#[cfg(feature = "viewer")]
const MAX_MAGNITUDE: i32 = 9900;

/// A view with nothing left to fit.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Framing {
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// Histogram bins along each side of a pixel.
    pub oversample: u32,
    pub center: [Decimal; 2],
    /// Units across the picture.
    pub span: Decimal,
    /// Degrees by which the attractor is turned anticlockwise about the centre.
    pub rotate: f64,
    /// Pixels by which the centre is seen right of and below the middle.
    pub offset: [f64; 2],
}

impl Framing {
    /// The scene's view. What that leaves open is chosen to show all of `outline`.
    pub fn fit(scene: &Scene, outline: &[Point<2>]) -> Self {
        let size = scene.render.size();
        let rotate = scene.view.rotate.unwrap_or(0.0);
        let turn = Affine2::rotation(rotate.to_radians());
        let bounds = Bounds::around(outline.iter().map(|point| turn.apply(*point)));
        let middle = match &scene.view.center {
            Some(center) => turn.apply(center.each_ref().map(Decimal::to_f64)),
            None => bounds.center(),
        };
        let reach = |axis: usize| (bounds.max[axis] - middle[axis]).max(middle[axis] - bounds.min[axis]);
        let margin = if scene.render.wrap == Some(true) { TILE_MARGIN } else { FIT_MARGIN };
        let needed = 2.0 * margin * reach(0).max(reach(1) * f64::from(size[0]) / f64::from(size[1]));
        // An attractor that is one point has no size to go by.
        let distance = crate::geometry::length(middle);
        let needed = if needed.is_normal() && needed > 1e-13 * distance { needed } else { distance.max(1.0) };
        // Short decimals are easy to read, and to change by hand.
        let last_digit = needed.log10().floor() as i32 - 3;
        let middle = Affine2::rotation(-rotate.to_radians()).apply(middle);
        Self {
            size,
            oversample: scene.render.oversample.unwrap_or(1),
            center: (scene.view.center.clone())
                .unwrap_or_else(|| middle.map(|value| Decimal::rounded(value, last_digit))),
            span: scene.view.span.clone().unwrap_or_else(|| Decimal::rounded(needed, last_digit)),
            rotate,
            offset: scene.render.offset.unwrap_or_default(),
        }
    }

    /// The view that gives this framing again.
    pub fn view(&self) -> View {
        let rotate = (self.rotate != 0.0).then_some(self.rotate);
        View { center: Some(self.center.clone()), span: Some(self.span.clone()), rotate }
    }

    /// With the picture moved right and down by so many pixels, at any depth.
    #[cfg(feature = "viewer")]
    pub fn panned(&self, [right, down]: [f64; 2]) -> Self {
        let offset = Affine2::rotation(-self.rotate.to_radians()).apply([-right, down]);
        // Eight digits of the span place the centre to far under a pixel.
        let moved = |axis: usize| {
            let shift = self.span.times(offset[axis] / f64::from(self.size[0]));
            self.center[axis].plus(&shift).rounded_to(self.span.magnitude() - 8)
        };
        Self { center: [0, 1].map(moved), ..self.clone() }
    }

    /// Magnified `factor` times about a place in the picture, in pixels from its top left.
    #[cfg(feature = "viewer")]
    pub fn zoomed(&self, factor: f64, about: Point<2>) -> Self {
        let span = self.span.times(1.0 / factor);
        if !span.is_positive() || span.magnitude().abs() > MAX_MAGNITUDE {
            return self.clone();
        }
        let span = span.rounded_to(span.magnitude() - 8);
        let growth = self.span.over(&span) - 1.0;
        Self { span, ..self.clone() }
            .panned([0, 1].map(|axis| (f64::from(self.size[axis]) / 2.0 - about[axis]) * growth))
    }

    /// Where another framing's centre lies, in pixels right of and below this one's, and its span as a
    /// share of this one's.
    #[cfg(feature = "viewer")]
    pub fn locate(&self, other: &Self) -> (Point<2>, f64) {
        let offset = [0, 1].map(|axis| {
            other.center[axis].minus(&self.center[axis]).over(&self.span) * f64::from(self.size[0])
        });
        let [right, up] = Affine2::rotation(self.rotate.to_radians()).apply(offset);
        ([right, -up], other.span.over(&self.span))
    }

    pub fn pixels(&self) -> u64 {
        u64::from(self.size[0]) * u64::from(self.size[1])
    }

    /// Width and height in bins.
    pub fn bins(&self) -> [u32; 2] {
        self.size.map(|side| side * self.oversample)
    }

    /// In square units of the scene.
    pub fn bin_area(&self) -> f64 {
        (self.span.to_f64() / f64::from(self.bins()[0])).powi(2)
    }

    /// The picture, in the coordinates that [`Framing::to_bins`] gives.
    pub fn bounds(&self) -> Bounds<2> {
        Bounds { min: [0.0; 2], max: self.bins().map(f64::from) }
    }

    /// From offsets to the centre, in bins and with y up, to bins from the top left corner.
    pub fn orientation(&self) -> Affine2 {
        let [x, y] = [0, 1]
            .map(|axis| (f64::from(self.size[axis]) / 2.0 + self.offset[axis]) * f64::from(self.oversample));
        Affine2::rotation(self.rotate.to_radians()).then(&Affine2::new([1.0, 0.0, 0.0, -1.0, x, y]))
    }

    /// From the scene's units to bins from the top left corner, as far as doubles can tell.
    pub fn to_bins(&self) -> Affine2 {
        let scale = f64::from(self.bins()[0]) / self.span.to_f64();
        Affine2::translation(self.center.each_ref().map(|value| -value.to_f64()))
            .then(&Affine2::scale([scale; 2]))
            .then(&self.orientation())
    }
}
