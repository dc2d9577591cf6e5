//! Walkers under affine maps of the plane, in SIMD.

use super::WalkerRules;
use crate::base::random::Random;
use crate::cpu::histogram::Plotter;
use crate::plan::{AffineWalk, PackedPalette};
use crate::scene::analysis::AliasTable;

/// Walkers that step together, so that no step waits for the one before.
const WALKERS: usize = 8;

/// Steps of each walker between two calls of the plotter.
const STEPS: usize = 32;

/// One map, with x, y and colour side by side, so that vector instructions move all three at once.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct SimdMap {
    from_x: [f64; 4],
    from_y: [f64; 4],
    from_color: [f64; 4],
    offset: [f64; 4],
}

pub(super) struct AffineRules<'a> {
    walk: AffineWalk,
    maps: Vec<SimdMap>,
    alias_table: AliasTable,
    packed_palette: &'a PackedPalette,
}

/// Points in the order in which they are plotted. The last of each walker is where it stands.
#[repr(align(32))]
struct PointBatch {
    x: [f64; WALKERS * STEPS],
    y: [f64; WALKERS * STEPS],
    /// Entries of the palette.
    color: [u8; WALKERS * STEPS],
    /// Room for [`advance`], which would otherwise clear its own at each call.
    words: [u64; WALKERS * STEPS / 2],
    points: [[[f64; 4]; WALKERS]; STEPS],
}

impl<'a> AffineRules<'a> {
    pub fn new(walk: AffineWalk, packed_palette: &'a PackedPalette) -> Self {
        let maps = (walk.system.maps.iter().zip(&walk.system.tints))
            .map(|(map, tint)| SimdMap {
                from_x: [map.linear[0][0], map.linear[1][0], 0.0, 0.0],
                from_y: [map.linear[0][1], map.linear[1][1], 0.0, 0.0],
                from_color: [0.0, 0.0, tint.keep, 0.0],
                offset: [map.offset[0], map.offset[1], tint.add, 0.0],
            })
            .collect();
        Self { alias_table: AliasTable::new(&walk.system.probabilities), walk, maps, packed_palette }
    }
}

impl WalkerRules for AffineRules<'_> {
    fn overhead(&self) -> u64 {
        self.walk.warm_up * WALKERS as u64
    }

    fn play(&self, mut random: Random, count: u64, plotter: &mut Plotter) {
        let [x, y] = self.walk.start;
        let mut walkers = [[x, y, self.walk.system.mean_color(), 0.0]; WALKERS];
        let mut batch =
            PointBatch { x: [0.0; _], y: [0.0; _], color: [0; _], words: [0; _], points: [[[0.0; _]; _]; _] };
        for _ in 0..self.walk.warm_up.div_ceil(STEPS as u64) {
            advance(self, &mut walkers, &mut random, &mut batch);
        }
        for done in (0..count).step_by(WALKERS * STEPS) {
            advance(self, &mut walkers, &mut random, &mut batch);
            let points = (count - done).min((WALKERS * STEPS) as u64) as usize;
            plotter.plot(&batch.x[..points], &batch.y[..points], |lane| {
                self.packed_palette.0[usize::from(batch.color[lane % (WALKERS * STEPS)])]
            });
        }
    }
}

/// Moves every walker [`STEPS`] times, and leaves the points in `batch`, in bins.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2+fma"))]
fn advance(
    rules: &AffineRules<'_>,
    walkers: &mut [[f64; 4]; WALKERS],
    random: &mut Random,
    batch: &mut PointBatch,
) {
    random.fill(&mut batch.words);
    let words: &[u32] = bytemuck::cast_slice(&batch.words);
    for (row, words) in batch.points.iter_mut().zip(words.chunks_exact(WALKERS)) {
        for ((walker, point), &word) in walkers.iter_mut().zip(row).zip(words) {
            let (map, [x, y, color, _]) = (&rules.maps[rules.alias_table.pick(word)], *walker);
            *walker = std::array::from_fn(|k| {
                (map.from_x[k] * x + map.offset[k]) + (map.from_y[k] * y + map.from_color[k] * color)
            });
            *point = *walker;
        }
    }
    let to_bins = rules.walk.to_bins;
    for (lane, &[x, y, color, _]) in batch.points.as_flattened().iter().enumerate() {
        [batch.x[lane], batch.y[lane]] = to_bins.apply([x, y]);
        batch.color[lane] = crate::plan::palette_entry(color);
    }
}
