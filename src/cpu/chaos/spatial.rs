//! Walkers under affine maps of space, seen through a camera and shaded from depth maps.

use super::WalkerRules;
use crate::base::random::Random;
use crate::cpu::histogram::Plotter;
use crate::geometry::{Affine2, Point};
use crate::plan::solid::SpatialAttractor;
use crate::plan::{PackedColor, PackedPalette};
use crate::scene::analysis::AliasTable;

/// Walkers that step together, so that no step waits for the one before.
const WALKERS: usize = 64;

pub(super) struct SpatialRules<'a> {
    spatial: &'a SpatialAttractor,
    /// From the plane of [`SpatialAttractor::projection`].
    to_bins: Affine2,
    alias_table: AliasTable,
    packed_palette: &'a PackedPalette,
}

struct Walkers {
    points: [Point<3>; WALKERS],
    colors: [f64; WALKERS],
    /// The words that chose the last maps. Their high halves are still to use.
    words: [u64; WALKERS],
}

impl<'a> SpatialRules<'a> {
    pub fn new(spatial: &'a SpatialAttractor, to_bins: &Affine2, packed_palette: &'a PackedPalette) -> Self {
        let to_bins = Affine2::scale([1.0, -1.0]).then(to_bins);
        Self { spatial, to_bins, alias_table: AliasTable::new(&spatial.system.probabilities), packed_palette }
    }

    #[inline(always)]
    fn advance(&self, Walkers { points, colors, words }: &mut Walkers, random: &mut Random) {
        random.fill(words);
        for lane in 0..WALKERS {
            let map = self.alias_table.pick(words[lane] as u32);
            points[lane] = self.spatial.system.maps[map].apply(points[lane]);
            colors[lane] = self.spatial.system.tints[map].apply(colors[lane]);
        }
    }
}

impl WalkerRules for SpatialRules<'_> {
    fn overhead(&self) -> u64 {
        self.spatial.warm_up * WALKERS as u64
    }

    fn play(&self, random: Random, count: u64, plotter: &mut Plotter) {
        play(self, random, count, plotter);
    }
}

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
fn play(rules: &SpatialRules<'_>, mut random: Random, count: u64, plotter: &mut Plotter<'_>) {
    let spatial = rules.spatial;
    let mut walkers =
        Walkers { points: [spatial.start; _], colors: [spatial.system.mean_color(); _], words: [0; _] };
    (0..spatial.warm_up).for_each(|_| rules.advance(&mut walkers, &mut random));
    let (mut xs, mut ys, mut packed_colors) = ([0.0; WALKERS], [0.0; WALKERS], [PackedColor(0); WALKERS]);
    for done in (0..count).step_by(WALKERS) {
        rules.advance(&mut walkers, &mut random);
        for lane in 0..WALKERS {
            let (point, word) = (walkers.points[lane], walkers.words[lane]);
            [xs[lane], ys[lane]] = rules.to_bins.apply(spatial.projection.project(point));
            let (weight, light) =
                spatial.shade(point, [32, 48].map(|shift| f64::from((word >> shift) as i16) / 32768.0));
            let weight = (255.0 * weight + 0.5) as u8;
            let tone = (f64::from(weight) * light * (256.0 / 255.0)) as u16;
            let [r, g, b, _] = rules
                .packed_palette
                .at(walkers.colors[lane])
                .channels()
                .map(|full| ((u32::from(full) * u32::from(tone) + 128) >> 8) as u16);
            packed_colors[lane] = PackedColor::from_channels([r, g, b, weight.into()]);
        }
        let points = (count - done).min(WALKERS as u64) as usize;
        plotter.plot(&xs[..points], &ys[..points], |lane| packed_colors[lane % WALKERS]);
    }
}
