//! What is done to a pixel after gamma, where a scene asks for it: a gradient behind it, saturation and curves.

use std::array::from_fn;
use std::sync::Arc;

use crate::scene::{Background, Rgb, Scene};

/// Steps of the table of curves.
const STEPS: usize = 4096;

/// The steps that follow gamma, in the order of the fields.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grading {
    pub gradient: Gradient,
    pub saturation: f32,
    /// What even steps of each channel become, from 0 to 1. There are at least two.
    pub curves: Arc<[[f32; 4]]>,
}

/// A background, which may be of one colour.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Gradient {
    /// Top left, top right, bottom left and bottom right.
    pub corners: [[f32; 3]; 4],
    /// How far the centre is from the mean of the corners. It fades to nothing at the edges.
    pub bulge: [f32; 3],
    /// The share of the way from one edge's pixels to the other's that one pixel makes.
    pub step: [f32; 2],
}

impl Grading {
    /// `None` if it would do nothing.
    pub(super) fn of(scene: &Scene) -> Option<Self> {
        let is_bent = |points: &&[[f64; 2]]| *points != [[0.0; 2], [1.0; 2]];
        let curves = scene.tone.curves().map(|points| points.filter(is_bent));
        let (has_curves, saturation) = (curves != [None; 4], scene.tone.saturation.unwrap_or(0.0) as f32);
        if !has_curves && saturation == 0.0 && scene.color.gradient().is_none() {
            return None;
        }
        let steps = if has_curves { STEPS } else { 1 };
        let bend =
            |curve: usize, level| curves[curve].map_or(level, |points| spline(points, level).clamp(0.0, 1.0));
        let row = |step: usize| {
            let level = bend(0, step as f64 / steps as f64);
            [bend(1, level), bend(2, level), bend(3, level), 0.0].map(|level| level as f32)
        };
        Some(Self { gradient: Gradient::of(scene), saturation, curves: (0..=steps).map(row).collect() })
    }
}

impl Gradient {
    fn of(scene: &Scene) -> Self {
        let plain = match scene.color.background {
            Some(Background::Solid(color)) => [color; 4],
            _ => [Rgb::default(); 4],
        };
        let colors = scene.color.gradient().unwrap_or(&plain);
        let unit = |color: &Rgb| color.to_unit().map(|channel| channel as f32);
        let corners = from_fn(|corner| unit(&colors[corner]));
        let mean =
            |channel: usize| corners.iter().map(|corner: &[f32; 3]| corner[channel] / 4.0).sum::<f32>();
        Self {
            corners,
            bulge: colors
                .get(4)
                .map_or([0.0; 3], |centre| from_fn(|channel| unit(centre)[channel] - mean(channel))),
            step: scene.render.size().map(|side| 1.0 / (side.max(2) - 1) as f32),
        }
    }

    pub fn is_even(&self) -> bool {
        self.corners == [self.corners[0]; 4] && self.bulge == [0.0; 3]
    }
}

/// Cubics through the points, level past the outer ones. An inner point's second derivative is 3/2 of that of the
/// parabola through it and its neighbours, and an outer one's is 0. So a point bends only the curve near it.
pub(crate) fn spline(points: &[[f64; 2]], x: f64) -> f64 {
    let next = points.partition_point(|point| point[0] < x);
    if next == 0 || next == points.len() {
        return points[next.saturating_sub(1)][1];
    }
    let slope =
        |from: usize| (points[from + 1][1] - points[from][1]) / (points[from + 1][0] - points[from][0]);
    let curvature = |at: usize| match at == 0 || at + 1 == points.len() {
        true => 0.0,
        false => 3.0 * (slope(at) - slope(at - 1)) / (points[at + 1][0] - points[at - 1][0]),
    };
    let ([left, low], [right, high]) = (points[next - 1], points[next]);
    let t = (x - left) / (right - left);
    let sag = (2.0 - t) * curvature(next - 1) + (1.0 + t) * curvature(next);
    low + t * (high - low) - (x - left) * (right - x) * sag / 6.0
}
