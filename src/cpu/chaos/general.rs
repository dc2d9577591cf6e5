//! Walkers under any maps: formulas, variations, xaos, and all else that a flame has.

use super::WalkerRules;
use super::shared::jitter::JitterTable;
use crate::base::random::Random;
use crate::cpu::histogram::{OUTSIDE, Plotter, locate};
use crate::geometry::Affine2;
use crate::plan::{GeneralWalk, PackedColor, PackedPalette, palette_entry};
use crate::scene::Rgb;
use crate::scene::analysis::{Columns, WalkerBatch};
use crate::scene::lanes::Lane;

/// The fewest walkers that step together. With fewer, vector instructions would run half empty.
const FEWEST: u64 = 61;

pub(super) struct GeneralRules<'a> {
    walk: GeneralWalk<'a>,
    shadings: Vec<MapShading>,
    jitter: Option<JitterTable>,
}

/// How the points that a map places get their colours.
enum MapShading {
    Unseen,
    /// From the palette as this map plots it.
    Table(PackedPalette),
    /// From the plain palette or their paint, and then faded by this visibility.
    Dithered(PackedPalette, f64),
}

/// A paint's colour, unless it stands for none.
fn painted(paint: f64) -> Option<PackedColor> {
    (0.0..f64::from(1 << 24)).contains(&paint).then(|| PackedColor::of(Rgb::from_hex(paint as u32)))
}

/// Each level times `factor`, plus `dither`, both in 256ths, without the fraction.
#[inline(always)]
fn fade(PackedColor(levels): PackedColor, factor: u64, dither: u64) -> PackedColor {
    const EACH: u64 = 0x0001_0001_0001_0001;
    PackedColor(((levels * factor + dither * EACH) >> 8) & (0xff * EACH))
}

impl<'a> GeneralRules<'a> {
    pub fn new(walk: GeneralWalk<'a>, packed_palette: &PackedPalette) -> Self {
        let system = &walk.orbits.system;
        let shading = |visibility: f64| {
            let floored = |packed_color: PackedColor| {
                PackedColor::from_channels(
                    packed_color.channels().map(|level| (f64::from(level) * visibility) as u16),
                )
            };
            if system.dithers_levels
                && visibility > 0.0
                && (visibility < 1.0 || system.lanes.plotted.has(Lane::Paint))
            {
                MapShading::Dithered(packed_palette.clone(), visibility)
            } else if visibility * 255.0 < 1.0 {
                MapShading::Unseen
            } else {
                MapShading::Table(PackedPalette(Box::new(packed_palette.0.map(floored))))
            }
        };
        Self {
            shadings: system.maps.iter().map(|map| shading(map.visibility)).collect(),
            jitter: system.stages.projection.jitter.as_ref().map(JitterTable::new),
            walk,
        }
    }

    /// The points that each walker plots.
    fn life(&self) -> u64 {
        self.walk.orbits.orbit_length.unwrap_or(32 * self.walk.orbits.warm_up)
    }
}

impl WalkerRules for GeneralRules<'_> {
    fn overhead(&self) -> u64 {
        self.walk.orbits.warm_up * FEWEST
    }

    /// Large batches of walkers fill each map's rows, and many chunks fill the threads.
    fn chunk(&self, samples: u64) -> u64 {
        let (orbits, maps) = (samples.div_ceil(self.life()), self.shadings.len() as u64);
        let walkers = (orbits / 16).clamp((32 * maps).clamp(128, 1024), (128 * maps).clamp(512, 4096));
        let chunks = orbits.div_ceil(walkers);
        samples.div_ceil(chunks.next_multiple_of(chunks.next_power_of_two().min(4)))
    }

    fn play(&self, random: Random, count: u64, plotter: &mut Plotter) {
        let (orbits, mut fading) = (self.walk.orbits, Random::new({ random }.bits(), 0));
        let mut walker_batch = WalkerBatch::new(
            &orbits.system,
            &orbits.starts,
            (count / self.life()).max(FEWEST) as usize,
            random,
        );
        (0..orbits.warm_up).for_each(|_| walker_batch.step());
        let walkers = walker_batch.count();
        let mut projected = ProjectedPoints {
            x: vec![0.0; walkers],
            y: vec![0.0; walkers],
            entries: vec![0; walkers],
            paints: Vec::new(),
        };
        let (mut bins, mut hits) = (vec![OUTSIDE; walkers], vec![(OUTSIDE, PackedColor(0)); walkers]);
        for done in (0..count).step_by(walkers) {
            walker_batch.step();
            plotter.counts.restarted += walker_batch.lost.len() as u64;
            let lookup = self.walk.palette_lookup;
            let to_palette = [lookup.scale, lookup.offset + lookup.dither * walker_batch.random.unit()];
            project(walker_batch.shown(), &self.walk.to_bins, to_palette, &mut projected);
            if let Some(jitter) = &self.jitter {
                jitter.apply(&mut projected.x, &mut projected.y, &mut walker_batch.random);
            }
            if let Some(wrap) = self.walk.wrap {
                for (axis, values) in [&mut projected.x, &mut projected.y].into_iter().enumerate() {
                    values.iter_mut().for_each(|value| *value = wrap.fold(axis, *value));
                }
            }
            walker_batch.lost.iter().for_each(|&walker| projected.x[walker] = f64::NAN);
            let wanted = (count - done).min(walkers as u64) as usize;
            locate(self.walk.window, &projected.x[..wanted], &projected.y[..wanted], &mut bins);
            // Those that land are gathered with no branch. One that is often mispredicted would
            // keep the processor from fetching many bins at once.
            let mut landed = 0usize;
            let mut gather = |bin: u32, packed_color: PackedColor| {
                hits[landed] = (bin, packed_color);
                landed = landed.wrapping_add(usize::from(bin != OUTSIDE));
            };
            for (map, group) in walker_batch.groups() {
                let group = group.start.min(wanted)..group.end.min(wanted);
                let points = bins[group.clone()].iter().zip(&projected.entries[group.clone()]);
                match &self.shadings[map] {
                    MapShading::Unseen => {}
                    MapShading::Table(palette) => {
                        points.for_each(|(&bin, &entry)| gather(bin, palette.0[usize::from(entry)]))
                    }
                    MapShading::Dithered(palette, visibility) => {
                        let (factor, dither) =
                            ((256.0 * visibility + fading.unit()) as u64, fading.bits() >> 56);
                        for (walker, (&bin, &entry)) in group.zip(points) {
                            let paint = projected.paints.get(walker).copied().and_then(painted);
                            gather(bin, fade(paint.unwrap_or(palette.0[usize::from(entry)]), factor, dither));
                        }
                    }
                }
            }
            hits[..landed]
                .iter()
                .for_each(|&(bin, packed_color)| plotter.accumulate(bin as usize, packed_color));
            plotter.counts.plotted += landed as u64;
            plotter.counts.outside += (wanted - landed) as u64;
        }
    }
}

/// Places in bins, and entries of the palette.
struct ProjectedPoints {
    x: Vec<f64>,
    y: Vec<f64>,
    entries: Vec<u8>,
    /// Empty unless points can be painted.
    paints: Vec<f64>,
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2"))]
fn project(
    [xs, ys, colors, _, _, paints, _]: &Columns,
    to_bins: &Affine2,
    [scale, offset]: [f64; 2],
    projected: &mut ProjectedPoints,
) {
    let Affine2 { linear: [[a, b], [c, d]], offset: [e, f] } = *to_bins;
    for ((to_x, to_y), (x, y)) in projected.x.iter_mut().zip(&mut projected.y).zip(xs.iter().zip(ys)) {
        (*to_x, *to_y) = (a * x + b * y + e, c * x + d * y + f);
    }
    projected.paints.clone_from(paints);
    for (entry, color) in projected.entries.iter_mut().zip(colors) {
        *entry = palette_entry(color * scale + offset);
    }
}
