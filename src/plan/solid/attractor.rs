//! A 3D attractor as the chaos game draws it.
//!
//! A histogram adds points up and knows nothing of what is in front. So a short orbit first finds the
//! attractor's front as the eye sees it, in a depth map, and as the sun does, in a shadow map. A point
//! then counts for less the further it is behind the one, and is darker the further it is behind the
//! other. Its colour depends on nothing but its place, so tiles and shards still add up exactly.

use std::array::from_fn;

use super::shading::SUN;
use super::{Outline, Projection};
use crate::base::error::{Result, invalid};
use crate::base::random::Random;
use crate::geometry::{Affine3, Bounds, Point};
use crate::scene::analysis::{AliasTable, Attractor};
use crate::scene::camera::Camera;
use crate::scene::{AffineSystem, Scene};

/// Points that are followed for each cell of a [`DepthMap`].
const POINTS_A_CELL: usize = 12;

/// How fast sunlight and the sky's light fade behind a front, for each unit of view space.
const SUN_FADING: f64 = 30.0;
const SKY_FADING: f64 = 5.0;

/// How far round a point, in view space, the front can hide the sky.
const SKY_REACH: f64 = 0.1;

/// The front of the attractor, from one side.
#[derive(Clone, Debug)]
pub(crate) struct DepthMap {
    /// From the eye's view space.
    pub projection: Projection,
    /// The greatest z in each sample, row by row.
    pub depths: Vec<f32>,
}

impl DepthMap {
    fn new(projection: Projection) -> Self {
        Self { projection, depths: vec![-2.0; projection.samples()] }
    }

    /// Where a point is seen, and its z.
    #[inline(always)]
    fn locate(&self, point: Point<3>) -> (Point<2>, f64) {
        let point = self.projection.to_view.apply(point);
        (self.projection.project(point), point[2])
    }

    #[inline(always)]
    fn sample(&self, [x, y]: Point<2>) -> usize {
        let [width, height] = self.projection.size;
        ((y as u32).min(height - 1) * width + (x as u32).min(width - 1)) as usize
    }

    /// 1 at the front, and towards 0 behind it. Jitter blurs the samples' edges.
    #[inline(always)]
    fn visibility(&self, ([x, y], z): (Point<2>, f64), jitter: Point<2>, fading: f64) -> f64 {
        let front = self.depths[self.sample([x + jitter[0], y + jitter[1]])];
        let behind = (f64::from(front) - z).max(0.0) * fading;
        (1.0 + behind * behind).powi(-2)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct SpatialAttractor {
    /// In view space, where the walkers move.
    pub system: AffineSystem<3>,
    pub start: Point<3>,
    pub warm_up: u64,
    /// See [`Attractor::memory`].
    pub memory: f64,
    /// From view space to the plane of the scene's `[view]`, but with y down. The fitted picture is
    /// 1 wide there, and centred on the origin.
    pub projection: Projection,
    pub eye: DepthMap,
    pub sun: DepthMap,
    /// How fast points lose weight behind the eye's depth map, for each unit of view space.
    pub fading: f64,
    /// How bright a point in full shadow is.
    pub ambient: f64,
    /// The fitted picture's height over its width.
    aspect: f64,
}

impl SpatialAttractor {
    pub fn of(scene: &Scene) -> Result<Self> {
        let attractor = Attractor::<3>::of(scene.affine_system()?)?;
        let mut sample = attractor.orbit(1 << 14);
        let tame = attractor.bounds.grown(1e-6 * attractor.bounds.diagonal());
        sample.retain(|&point| tame.contains(point));
        // Thin tips, which an orbit seldom visits, are often fixed points.
        let tips = attractor.system.maps.iter().filter_map(Affine3::fixed_point);
        sample.extend(tips.filter(|&point| tame.contains(point)));
        let outline = Outline::around(sample.len(), |index| sample[index]);
        let (camera, size) = (&scene.camera, scene.render.size());
        let placed = Projection::new(camera, &outline, size);
        let in_view = |projection: Projection| Projection {
            to_view: Affine3::identity(),
            from_view: Affine3::identity(),
            ..projection
        };
        let width = f64::from(size[0]);
        let shift = from_fn(|axis| (placed.shift[axis] - f64::from(size[axis]) / 2.0) / width);
        let side = (size[0].max(size[1]) / 3).clamp(128, 400);
        let whole = in_view(Projection::new(
            &Camera { zoom: None, target: None, ..camera.clone() },
            &outline,
            [side; 2],
        ));
        let solidity = camera.solidity.unwrap_or(0.8);
        let mut spatial = Self {
            system: attractor.system.conjugated(&placed.from_view, &placed.to_view),
            start: placed.to_view.apply(attractor.start()),
            warm_up: attractor.warm_up(1e-8),
            memory: attractor.memory(),
            projection: in_view(Projection { scale: placed.scale / width, shift, ..placed }),
            eye: DepthMap::new(whole),
            fading: 40.0 * solidity.powi(3),
            sun: DepthMap::new(whole.seen_from(SUN, side).0),
            ambient: 1.0 - 0.85 * solidity,
            aspect: f64::from(size[1]) / width,
        };
        if !sample.iter().any(|&point| placed.shows(placed.to_view.apply(point))) {
            return Err(invalid!("the cut takes the whole attractor away; move `cut_at` towards 0.5"));
        }
        spatial.draw_depth_maps();
        Ok(spatial)
    }

    /// The same endless orbit every time.
    fn orbit(&self) -> impl Iterator<Item = Point<3>> + use<> {
        let (maps, alias_table, mut random) =
            (self.system.maps.clone(), AliasTable::new(&self.system.probabilities), Random::new(0, 0));
        let step = move |point: &Point<3>| Some(maps[alias_table.pick(random.bits() as u32)].apply(*point));
        std::iter::successors(Some(self.start), step).skip(self.warm_up as usize)
    }

    fn draw_depth_maps(&mut self) {
        let (projection, count) = (self.projection, POINTS_A_CELL * self.eye.depths.len());
        let draw = |depth_map: &mut DepthMap, orbit: &mut dyn Iterator<Item = Point<3>>| {
            for point in orbit.take(count).filter(|&point| projection.shows(point)) {
                let (place, z) = depth_map.locate(point);
                let sample = depth_map.sample(place);
                depth_map.depths[sample] = depth_map.depths[sample].max(z as f32);
            }
        };
        let (mut first, mut second) = (self.orbit(), self.orbit());
        rayon::join(|| draw(&mut self.eye, &mut first), || draw(&mut self.sun, &mut second));
    }

    /// A point's weight and brightness, each from 0 to 1. `jitter` is from −1 to 1.
    #[inline(always)]
    pub fn shade(&self, point: Point<3>, jitter: Point<2>) -> (f64, f64) {
        let seen = (self.eye.projection.project(point), point[2]);
        let weight = self.eye.visibility(seen, jitter, self.fading);
        if weight < 0.5 / 255.0 || !self.projection.shows(point) {
            return (0.0, 0.0);
        }
        let haze = (0.88 + 0.24 * point[2]).clamp(0.5, 1.0);
        // What stands in front of a point's surroundings hides the sky from it.
        let around = jitter.map(|along| along * SKY_REACH * self.eye.projection.scale);
        let sky = self.eye.visibility(seen, around, SKY_FADING);
        let lit = 0.55 * self.sun.visibility(self.sun.locate(point), jitter, SUN_FADING) + 0.55 * sky;
        (weight, haze * (self.ambient + (1.0 - self.ambient) * lit.min(1.0)))
    }

    /// Points in the plane of the view, by their weights. Those that are hidden lie far off.
    pub fn survey(&self, count: usize) -> Vec<Point<2>> {
        let mut random = Random::new(0, 1);
        let seen = |point: Point<3>| {
            let [x, y] = self.projection.project(point);
            if random.unit() < self.shade(point, [0.0; 2]).0 { [x, -y] } else { [1e30; 2] }
        };
        self.orbit().take(count).map(seen).collect()
    }

    /// The corners of the fitted picture, less the margin that a view adds.
    pub fn outline(&self) -> Vec<Point<2>> {
        let max = [0.46, 0.46 * self.aspect];
        Bounds { min: max.map(|half| -half), max }.corners().collect()
    }
}
