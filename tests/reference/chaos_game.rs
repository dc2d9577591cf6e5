//! The chaos game with colour, after Scott Draves and Erik Reckase, "The Fractal Flame Algorithm", and with
//! flam3's colour speed, opacity and xaos.

use std::f64::consts::LOG2_10;

use super::Point;
use super::affine::{self, Affine};
use super::histogram::{Bin, Histogram};
use super::palette::Palette;
use super::random::Random;
use super::variations::Variation;
use super::view::View;

/// Steps that are not plotted. If each shrinks distances and colours to 0.9 or less, they leave 3e-5 of the
/// error of the start.
const WARM_UP: usize = 100;

/// What a function does to a point.
#[derive(Clone, Debug)]
pub enum Transform {
    Affine(Affine),
    /// Fᵢ(x, y) = Pᵢ(Σⱼ vᵢⱼ·Vⱼ(aᵢx + bᵢy + eᵢ, cᵢx + dᵢy + fᵢ)), where Pᵢ is `post`.
    Blend {
        affine: Affine,
        variations: Vec<(Variation, f64)>,
        post: Affine,
    },
    /// x′ = x + a·p + b·p², where p leads from x to the anchor, and y′ likewise: B Dinesh Rao, Deepak Rao B
    /// and Niranjan, "Difference based Non-Linear Fractals using IFS".
    Quadratic {
        anchor: Point,
        a: f64,
        b: f64,
    },
}

impl Transform {
    fn apply(&self, point: Point) -> Point {
        match self {
            Self::Affine(map) => affine::apply(map, point),
            Self::Blend { affine, variations, post } => {
                let (inner, mut sum) = (affine::apply(affine, point), [0.0; 2]);
                for (variation, v) in variations {
                    let [x, y] = variation.apply(inner);
                    sum = [sum[0] + v * x, sum[1] + v * y];
                }
                affine::apply(post, sum)
            }
            Self::Quadratic { anchor, a, b } => [0, 1].map(|axis| {
                let p = anchor[axis] - point[axis];
                point[axis] + a * p + b * p * p
            }),
        }
    }
}

/// One function Fᵢ of a system.
#[derive(Clone, Debug)]
pub struct Function {
    pub transform: Transform,
    /// wᵢ.
    pub weight: f64,
    /// cᵢ, from 0 to 1.
    pub color: f64,
    /// The share of the way to cᵢ that a point's colour goes. The paper has a half.
    pub color_speed: f64,
    pub opacity: f64,
    /// Factors on the weights for the step after this one. Those left out are 1.
    pub transitions: Vec<f64>,
}

impl Function {
    pub fn new(transform: Transform, weight: f64, color: f64, color_speed: f64) -> Self {
        Self { transform, weight, color, color_speed, opacity: 1.0, transitions: Vec::new() }
    }

    fn apply(&self, point: Point, c: f64) -> (Point, f64) {
        (self.transform.apply(point), c + self.color_speed * (self.color - c))
    }
}

#[derive(Clone, Debug)]
pub struct System {
    pub functions: Vec<Function>,
    /// F_final, which changes what is plotted and is not fed back.
    pub final_function: Option<Function>,
    pub palette: Palette,
    pub view: View,
}

impl System {
    /// The histogram of one orbit of so many points, with a bin for each pixel.
    pub fn play(&self, points: usize, seed: u64) -> Histogram {
        let weights_after: Vec<Vec<f64>> =
            self.functions.iter().map(|from| self.weights_after(from)).collect();
        let visibilities: Vec<f64> =
            self.functions.iter().map(|function| function.opacity.powf(LOG2_10)).collect();
        let mut histogram = vec![Bin::default(); self.view.size[0] * self.view.size[1]];
        let mut random = Random::new(seed);
        let (mut point, mut c, mut i) = ([random.uniform(), random.uniform()], random.uniform(), 0);
        for step in 0..WARM_UP + points {
            i = random.choose(&weights_after[i]);
            (point, c) = self.functions[i].apply(point, c);
            let (plotted, c_plotted) = match &self.final_function {
                Some(function) => function.apply(point, c),
                None => (point, c),
            };
            if step >= WARM_UP
                && let Some(pixel) = self.view.pixel_of(plotted)
            {
                histogram[pixel].add(self.palette.at(c_plotted), visibilities[i]);
            }
        }
        histogram
    }

    fn weights_after(&self, from: &Function) -> Vec<f64> {
        let factor = |j: usize| from.transitions.get(j).unwrap_or(&1.0);
        self.functions.iter().enumerate().map(|(j, to)| to.weight * factor(j)).collect()
    }
}
