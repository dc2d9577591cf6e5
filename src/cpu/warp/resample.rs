//! Reading a picture at the positions of a field. [`Reading`] describes the filters.

use std::array::from_fn;

use multiversion::multiversion;

use super::in_parts;
use crate::error::Result;
use crate::plan::{Format, Pixels, Tile};
use crate::progress::Progress;
use crate::warp::picture::light::{Color, Light};
use crate::warp::picture::{Filter, Reading, Span};
use crate::warp::{Raster, is_nowhere};

/// Where the pixels of a tile come from.
#[derive(Clone, Copy)]
pub(crate) enum Places<'a> {
    /// For each column of the tile, and each row.
    Axes(&'a [Vec<Span>; 2]),
    /// For each cell of a raster that covers the tile.
    Samples(&'a [[f32; 2]], &'a Raster<2>),
}

/// A picture of `WORDS` words a pixel.
struct Texels<'a, const WORDS: usize> {
    texels: &'a [[u32; WORDS]],
    size: [u32; 2],
    light: Light,
}

/// The pixels that a span covers on one axis. A long span is read at a few of them.
#[derive(Clone, Copy)]
struct Taps {
    low: f32,
    high: f32,
    first: u32,
    end: u32,
    stride: u32,
}

impl Taps {
    #[inline(always)]
    fn new(Span { center, width }: Span, side: u32, most: u32) -> Self {
        let center = center.max(0.0).min(side as f32);
        let (low, high) = ((center - 0.5 * width).max(0.0), (center + 0.5 * width).min(side as f32));
        let first = (low as u32).min(side - 1);
        let end = (high.ceil() as u32).max(first + 1);
        Self {
            low,
            high,
            first,
            end,
            stride: if end - first > most { (end - first).div_ceil(most) } else { 1 },
        }
    }

    /// The pixel that is read for the run that starts at `start`, and its weight.
    #[inline(always)]
    fn tap(&self, start: u32) -> (usize, f32) {
        let end = self.end.min(start + self.stride);
        (((start + end - 1) / 2) as usize, self.high.min(end as f32) - self.low.max(start as f32))
    }
}

impl<const WORDS: usize> Texels<'_, WORDS> {
    #[inline(always)]
    fn nearest(&self, place: [f32; 2]) -> [u32; WORDS] {
        let [column, row] = from_fn(|axis| (place[axis] as u32).min(self.size[axis] - 1) as usize);
        self.texels[row * self.size[0] as usize + column]
    }

    /// The mean over a box, with each pixel a square of one colour.
    #[inline(always)]
    fn mean(&self, across: Taps, down: Taps) -> Color {
        let (mut sum, mut top) = ([0.0; 4], down.first);
        while top < down.end {
            let (row, height) = down.tap(top);
            let (row, mut left) = (&self.texels[row * self.size[0] as usize..], across.first);
            while left < across.end {
                let (column, width) = across.tap(left);
                let color = self.light.decode(&row[column]);
                sum = from_fn(|channel| sum[channel] + width * height * color[channel]);
                left += across.stride;
            }
            top += down.stride;
        }
        let share = ((across.high - across.low) * (down.high - down.low)).recip();
        sum.map(|channel| channel * share)
    }
}

/// How far apart samples lie in the source, from a sample's neighbours on one axis of the raster.
/// The mean of the two gaps, but at most twice the smaller, so that a jump blurs nothing.
#[inline(always)]
fn gap(before: Option<[f32; 2]>, here: [f32; 2], after: Option<[f32; 2]>) -> Option<[f32; 2]> {
    let (before, after) = (before.filter(|at| !is_nowhere(*at)), after.filter(|at| !is_nowhere(*at)));
    let (before, after) = (before.or(after)?, after.or(before)?);
    Some(from_fn(|axis| {
        let (a, b) = ((here[axis] - before[axis]).abs(), (after[axis] - here[axis]).abs());
        (0.5 * (a + b)).min(2.0 * a.min(b))
    }))
}

/// The width and height in the source, in pixels, of the box that a sample stands for.
#[inline(always)]
fn footprint(reading: &Reading, positions: &[[f32; 2]], raster: &Raster<2>, [x, y]: [usize; 2]) -> [f32; 2] {
    let [width, height] = raster.size.map(|side| side as usize);
    let (index, nominal) = (y * width + x, reading.nominal);
    let (here, at) = (positions[index], |exists: bool, index: usize| exists.then(|| positions[index]));
    let across = gap(at(x > 0, index.wrapping_sub(1)), here, at(x + 1 < width, index + 1))
        .unwrap_or([nominal[0], 0.0]);
    let down = gap(at(y > 0, index.wrapping_sub(width)), here, at(y + 1 < height, index + width))
        .unwrap_or([0.0, nominal[1]]);
    let stays = |axis: usize| (here[axis] - raster.coordinate(axis, [x, y][axis] as u32) as f32).abs() < 3e-7;
    let is_still = reading.has_still_parts && stays(0) && stays(1);
    from_fn(|axis| {
        let spread = if is_still {
            nominal[axis]
        } else {
            (across[axis] * across[axis] + down[axis] * down[axis]).sqrt()
        };
        let spread = (spread * reading.source[axis] as f32).min(reading.widest);
        spread.max(1.0 - (reading.density - 1) as f32 * spread)
    })
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn fill_row<const WORDS: usize>(
    source: &Texels<WORDS>,
    reading: &Reading,
    places: Places,
    tile: Tile,
    row: usize,
    pixels: &mut [[u32; WORDS]],
) {
    let taps = |span: Span, axis: usize| Taps::new(span, source.size[axis], reading.taps);
    let (positions, raster) = match places {
        Places::Samples(positions, raster) => (positions, raster),
        Places::Axes([columns, rows]) => {
            let down = taps(rows[row], 1);
            for (pixel, &column) in pixels.iter_mut().zip(columns) {
                *pixel = match reading.filter {
                    Filter::Nearest => source.nearest([column.center, rows[row].center]),
                    _ => source.light.encode(source.mean(taps(column, 0), down)),
                };
            }
            return;
        }
    };
    let (density, size) = (reading.density as usize, source.size.map(|side| side as f32));
    let [left, top] = from_fn(|axis| (tile.origin[axis] * reading.density - raster.first[axis]) as usize);
    let place = |position: [f32; 2]| [position[0] * size[0], (1.0 - position[1]) * size[1]];
    let background = source.light.encode(reading.background);
    for (column, pixel) in pixels.iter_mut().enumerate() {
        let mut sum = [0.0; 4];
        for y in (0..density).map(|down| top + row * density + down) {
            for x in (0..density).map(|across| left + column * density + across) {
                let position = positions[y * raster.size[0] as usize + x];
                let color = match reading.filter {
                    Filter::Nearest => {
                        *pixel =
                            if is_nowhere(position) { background } else { source.nearest(place(position)) };
                        continue;
                    }
                    _ if is_nowhere(position) => reading.background,
                    filter => {
                        let width = if filter == Filter::Area {
                            footprint(reading, positions, raster, [x, y])
                        } else {
                            [1.0; 2]
                        };
                        let span = |axis: usize| {
                            taps(Span { center: place(position)[axis], width: width[axis] }, axis)
                        };
                        source.mean(span(0), span(1))
                    }
                };
                sum = from_fn(|channel| sum[channel] + color[channel]);
            }
        }
        if reading.filter != Filter::Nearest {
            let share = ((density * density) as f32).recip();
            *pixel = source.light.encode(sum.map(|channel| channel * share));
        }
    }
}

fn fill<const WORDS: usize>(
    source: &Pixels,
    reading: &Reading,
    places: Places,
    tile: Tile,
    words: &mut [u32],
    progress: Progress,
) -> Result<()> {
    let texels = Texels::<WORDS> {
        texels: source.words.as_chunks().0,
        size: source.size,
        light: Light::new(source.format),
    };
    let width = tile.size[0] as usize;
    in_parts(words.as_chunks_mut().0, width * 4096usize.div_ceil(width), progress, |(), first, part| {
        for (row, pixels) in (first / width..).zip(part.chunks_mut(width)) {
            fill_row(&texels, reading, places, tile, row, pixels);
        }
    })
}

/// Fills `words` with the pixels of a tile, in the source's format.
pub(crate) fn resample(
    source: &Pixels,
    reading: &Reading,
    places: Places,
    tile: Tile,
    words: &mut [u32],
    progress: Progress,
) -> Result<()> {
    match source.format {
        Format::Sixteen => fill::<2>(source, reading, places, tile, words, progress),
        Format::Linear => fill::<4>(source, reading, places, tile, words, progress),
        _ => fill::<1>(source, reading, places, tile, words, progress),
    }
}
