//! flam3's two filters: the reconstruction filter that ends supersampling, and density estimation.

use std::f64::consts::{LN_10, PI};

use crate::scene::{FilterShape, RenderSettings};

impl FilterShape {
    /// The curve at a distance, in radii.
    fn at(self, t: f64) -> f64 {
        let sinc = |t: f64| if t == 0.0 { 1.0 } else { (PI * t).sin() / (PI * t) };
        let window =
            |[flat, once, twice]: [f64; 3]| flat + once * (PI * t).cos() + twice * (2.0 * PI * t).cos();
        let arc = |power: f64| (4.0 * t.powf(power / LN_10) - 1.0).min(1.0).acos();
        // The family of Mitchell and Netravali, "Reconstruction Filters in Computer Graphics".
        let cubic = |b: f64, c: f64| match t < 1.0 {
            true => (2.0 - 1.5 * b - c) * t.powi(3) + (2.0 * b + c - 3.0) * t * t + 1.0 - b / 3.0,
            false => (2.0 - t).powi(2) * (b * (2.0 - t) / 6.0 + c * (1.0 - t)),
        };
        match self {
            Self::Gaussian | Self::Corner => (-2.0 * t * t).exp(),
            Self::Blackman => sinc(t) * Self::BlackmanWindow.at(t),
            Self::Hanning => sinc(t) * Self::HanningWindow.at(t),
            Self::Hamming => sinc(t) * Self::HammingWindow.at(t),
            Self::BlackmanWindow => window([0.42, 0.5, 0.08]),
            Self::HanningWindow => window([0.5, 0.5, 0.0]),
            Self::HammingWindow => window([0.54, 0.46, 0.0]),
            _ if t > self.support() => 0.0,
            Self::Box => 1.0,
            Self::Triangle => 1.0 - t,
            Self::Bell | Self::Quadratic if t < 0.5 => 0.75 - t * t,
            Self::Bell | Self::Quadratic => 0.5 * (1.5 - t).powi(2),
            Self::Hermite => cubic(0.0, 0.0),
            Self::Bspline => cubic(1.0, 0.0),
            Self::Mitchell => cubic(1.0 / 3.0, 1.0 / 3.0),
            Self::MitchellSmooth => cubic(0.42, 0.29),
            Self::Catrom | Self::HalfCatrom => cubic(0.0, 0.5),
            Self::Sinepow5 => arc(5.0),
            Self::Sinepow10 => arc(10.0),
            Self::Sinepow15 => arc(15.0),
            // flam3 applies the window twice.
            Self::Lanczos2 | Self::Lanczos3 => sinc(t) * sinc(t / self.support()).powi(2),
        }
    }
}

/// The filter's weights along one axis, cut off as flam3 cuts them. They sum to 1, and are centred
/// on a pixel's bins, of which they cover at least all. Radius 0 gives the mean of those bins.
pub(super) fn taps(settings: &RenderSettings) -> Vec<f32> {
    let (shape, oversample) = (settings.filter_shape.unwrap_or_default(), settings.oversample.unwrap_or(1));
    let radius = settings.filter.unwrap_or(0.0) * f64::from(oversample);
    let least = (2.0 * shape.support() * radius) as u32 + 1;
    let used = least + (least + oversample) % 2;
    let count = used.max(oversample);
    let weight = |tap: u32| {
        let place = f64::from(tap) - f64::from(count - 1) / 2.0;
        match shape {
            FilterShape::Corner if radius == 0.0 => f64::from(tap == 0),
            FilterShape::HalfCatrom if place < 0.0 => 0.0,
            _ if place.abs() < f64::from(used) / 2.0 => shape.at(place.abs() / radius),
            _ => 0.0,
        }
    };
    match (0..count).map(weight).sum::<f64>() {
        total if total > 1e-200 => (0..count).map(|tap| (weight(tap) / total) as f32).collect(),
        _ => vec![1.0 / oversample as f32; oversample as usize],
    }
}

/// A filter that goes by the distance from a pixel's middle, and so cannot be applied an axis at a time.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RadialFilter {
    /// Bins along a side of its square, which is centred on a pixel's bins and covers at least those.
    pub side: u32,
    /// Row by row, on red, green, blue and density. Each of the four sums to 1.
    pub weights: Vec<[f32; 4]>,
}

impl RadialFilter {
    pub(super) fn of(settings: &RenderSettings) -> Option<Self> {
        let oversample = settings.oversample.unwrap_or(1);
        let color = (settings.filter_shape.unwrap_or_default(), settings.filter.unwrap_or(0.0));
        if settings.filter_radial != Some(true) || color.1 == 0.0 {
            return None;
        }
        let density = settings.density_filter.map_or(color, |radius| (FilterShape::Gaussian, radius));
        let [color, density] =
            [color, density].map(|(shape, radius)| radial_weights(shape, radius, oversample));
        let side = color.len().max(density.len());
        let weight = |rows: &[Vec<f32>], index: usize| {
            let inset = (side - rows.len()) / 2;
            let [x, y] = [index % side, index / side].map(|place| place.wrapping_sub(inset));
            rows.get(y).and_then(|row| row.get(x)).copied().unwrap_or(0.0)
        };
        let weights =
            (0..side * side).map(|index| [&color, &color, &color, &density].map(|rows| weight(rows, index)));
        Some(Self { side: side as u32, weights: weights.collect() })
    }
}

/// The rows of a square of weights, with no empty rim past a pixel's own bins.
fn radial_weights(shape: FilterShape, radius: f64, oversample: u32) -> Vec<Vec<f32>> {
    let radius = radius * f64::from(oversample);
    let least = (2.0 * shape.support() * radius + 1e-9) as u32 + 1;
    let mut side = (least + (least + oversample) % 2).max(oversample);
    let weight = |side: u32, x: u32, y: u32| {
        let [x, y] = [x, y].map(|place| f64::from(place) - f64::from(side - 1) / 2.0);
        shape.at(x.hypot(y) / radius)
    };
    while side > oversample && (0..side).all(|x| weight(side, x, 0) == 0.0) {
        side -= 2;
    }
    let row = |y, total: f64| (0..side).map(|x| (weight(side, x, y) / total) as f32).collect();
    match (0..side * side).map(|index| weight(side, index % side, index / side)).sum::<f64>() {
        total if total > 1e-200 => (0..side).map(|y| row(y, total)).collect(),
        _ => vec![vec![1.0 / oversample.pow(2) as f32; oversample as usize]; oversample as usize],
    }
}

/// How one bin's light is spread: a bin at distance d, if d² < `radius_squared`, gets
/// `gain`·exp(−4.5·d² / `radius_squared`) of it.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct Splat {
    pub radius_squared: f32,
    pub gain: f32,
}

impl Splat {
    /// flam3 counts the bins that lie exactly on the rim, up to `widest` along an axis, and then
    /// gives them nothing. So at radius 1 it loses 4% of the light, and so must we.
    fn new(radius: f64, widest: i32) -> Self {
        let span = || -widest.min(radius as i32)..=widest.min(radius as i32);
        let squares = span().flat_map(|x| span().map(move |y| f64::from(x * x + y * y) / (radius * radius)));
        let total: f64 = squares.filter(|square| *square <= 1.0).map(|square| (-4.5 * square).exp()).sum();
        Self { radius_squared: (radius * radius) as f32, gain: (1.0 / total) as f32 }
    }

    /// The most bins along a row that it reaches, in the row that is `down` away.
    pub fn reach(self, down: usize) -> usize {
        ((self.radius_squared - (down * down) as f32).max(1.0).sqrt().ceil() - 1.0) as usize
    }

    /// A bin's weight is `gain` times this for its distance along each axis.
    pub fn falloff(self, distance: usize) -> f32 {
        (-4.5 * (distance * distance) as f32 / self.radius_squared).exp()
    }
}

/// Density estimation: the fewer hits around a bin, the wider its light is spread.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Estimator {
    /// From the widest to the narrowest; fewer than 255.
    pub splats: Vec<Splat>,
    pub exponent: f32,
    /// Hits are counted this many bins to each side, and then multiplied by `scale`.
    pub neighbours: u32,
    pub scale: f32,
}

/// Each count of hits up to this has a splat of its own.
const SINGLY: usize = 100;

impl Estimator {
    pub fn of(settings: &RenderSettings) -> Option<Self> {
        let (oversample, exponent) =
            (settings.oversample.unwrap_or(1), settings.estimator_curve.unwrap_or(0.4));
        let in_bins = |radius: f64| radius * f64::from(oversample) + 1.0;
        let widest = in_bins(settings.estimator_radius.filter(|radius| *radius > 0.0)?);
        let narrowest = in_bins(settings.estimator_minimum.unwrap_or(0.0)).min(widest);
        let hits = |index: usize| {
            index.min(SINGLY) as f64 + (index.saturating_sub(SINGLY) as f64).powf(1.0 / exponent) + 1.0
        };
        let radii = (0..2 * SINGLY + 2)
            .map(|index| widest / hits(index).powf(exponent))
            .take_while(|radius| *radius > narrowest);
        let splats =
            radii.chain([narrowest]).map(|radius| Splat::new(radius, widest.ceil() as i32 - 1)).collect();
        let neighbours = oversample / 2;
        Some(Self {
            splats,
            exponent: exponent as f32,
            neighbours,
            scale: (oversample as f32 / (2 * neighbours + 1) as f32).powi(2),
        })
    }

    /// The index of the splat for a bin with this many hits in and around it.
    #[inline]
    pub fn choose(&self, hits: f32) -> usize {
        // `scale` is rounded, and a product that should be whole must not come out above it.
        let (hits, singly) = ((hits - 4e-5) * self.scale, SINGLY as f32);
        let index =
            if hits <= singly { hits.ceil() - 1.0 } else { singly + (hits - singly).powf(self.exponent) };
        (index as usize).min(self.splats.len() - 1)
    }

    /// How many bins away a bin's light can go.
    pub fn reach(&self) -> u32 {
        self.splats[0].reach(0) as u32
    }
}
