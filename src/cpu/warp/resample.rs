//! Resampling a picture at the positions of a field. [`Sampler`] describes the filters.

use std::array::from_fn;

use multiversion::multiversion;

use super::in_parts;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::geometry::{NOWHERE, is_nowhere};
use crate::picture::srgb::{LinearRgba, SrgbCodec};
use crate::picture::{PixelFormat, Pixels, Tile};
use crate::plan::warp::{Filter, Footprint, Raster, Sampler};

/// Where the pixels of a tile come from.
#[derive(Clone, Copy)]
pub(crate) enum SourceCoordinates<'a> {
    /// For each column of the tile, and each row.
    Axes(&'a [Vec<Footprint>; 2]),
    /// For each cell of a raster that covers the tile.
    Samples(&'a [[f32; 2]], &'a Raster<2>),
}

/// A picture of `WORDS` words a pixel.
struct Texels<'a, const WORDS: usize> {
    texels: &'a [[u32; WORDS]],
    size: [u32; 2],
    codec: SrgbCodec,
}

/// The pixels that a span covers on one axis, with weights that sum to 1. A long span is read at a
/// few of them.
#[derive(Clone, Copy)]
struct Taps {
    low: f32,
    high: f32,
    share: f32,
    start: u32,
    end: u32,
    stride: u32,
}

impl Taps {
    #[inline(always)]
    fn new(Footprint { center, width }: Footprint, side: u32, most: u32) -> Self {
        let center = center.max(0.0).min(side as f32);
        let (low, high) = ((center - 0.5 * width).max(0.0), (center + 0.5 * width).min(side as f32));
        let start = (low as u32).min(side - 1);
        let end = (high.ceil() as u32).max(start + 1);
        let stride = if end - start > most { (end - start).div_ceil(most) } else { 1 };
        Self { low, high, share: (high - low).recip(), start, end, stride }
    }
}

impl Iterator for Taps {
    type Item = (usize, f32);

    #[inline(always)]
    fn next(&mut self) -> Option<(usize, f32)> {
        let (start, end) = (self.start, self.end.min(self.start + self.stride));
        self.start = end;
        let weight = self.high.min(end as f32) - self.low.max(start as f32);
        (start < end).then_some((((start + end).wrapping_sub(1) / 2) as usize, weight * self.share))
    }
}

impl<const WORDS: usize> Texels<'_, WORDS> {
    #[inline(always)]
    fn nearest(&self, place: [f32; 2]) -> [u32; WORDS] {
        let at = |axis: usize| (place[axis] as u32).min(self.size[axis] - 1) as usize;
        self.texels[at(1) * self.size[0] as usize + at(0)]
    }

    /// The mean over a box, with each pixel a square of one colour.
    #[inline(always)]
    fn mean(&self, center: [f32; 2], width: [f32; 2], most: u32) -> LinearRgba {
        if width[0] <= 1.0 && width[1] <= 1.0 {
            return self.mean_of_four(center, width);
        }
        let across = Taps::new(Footprint { center: center[0], width: width[0] }, self.size[0], most);
        let down = Taps::new(Footprint { center: center[1], width: width[1] }, self.size[1], most);
        let mut sum = [0.0; 4];
        for (row, height) in down {
            let row = &self.texels[row * self.size[0] as usize..];
            for (column, width) in across {
                add(&mut sum, width * height, self.codec.decode(&row[column]));
            }
        }
        sum
    }

    /// The same for a box no larger than a pixel, which meets two on each axis at most.
    #[inline(always)]
    fn mean_of_four(&self, center: [f32; 2], width: [f32; 2]) -> LinearRgba {
        let mut parts = [(0, 0, 0.0); 2];
        for axis in 0..2 {
            let (edge, last) = ((center[axis] + 0.5).floor(), self.size[axis] as i32 - 1);
            let share = ((center[axis] - edge) / width[axis] + 0.5).clamp(0.0, 1.0);
            let after = (edge as i32).max(0);
            parts[axis] = ((after - 1).max(0).min(last) as usize, after.min(last) as usize, share);
        }
        let [(left, right, across), (top, bottom, down)] = parts;
        let (top, bottom) = (top * self.size[0] as usize, bottom * self.size[0] as usize);
        let mut sum = [0.0; 4];
        add(&mut sum, (1.0 - across) * (1.0 - down), self.codec.decode(&self.texels[top + left]));
        add(&mut sum, across * (1.0 - down), self.codec.decode(&self.texels[top + right]));
        add(&mut sum, (1.0 - across) * down, self.codec.decode(&self.texels[bottom + left]));
        add(&mut sum, across * down, self.codec.decode(&self.texels[bottom + right]));
        sum
    }
}

#[inline(always)]
fn add(sum: &mut LinearRgba, weight: f32, color: LinearRgba) {
    for channel in 0..4 {
        sum[channel] += weight * color[channel];
    }
}

/// How far apart samples lie in the source, from a sample's neighbours on one axis of the raster.
/// The mean of the two gaps, but at most twice the smaller, so that a jump blurs nothing.
#[inline(always)]
fn gap(before: [f32; 2], here: [f32; 2], after: [f32; 2], alone: [f32; 2]) -> [f32; 2] {
    let (before, after) = match (is_nowhere(before), is_nowhere(after)) {
        (false, false) => (before, after),
        (false, true) => (before, before),
        (true, false) => (after, after),
        (true, true) => return alone,
    };
    let smaller = |a: f32, b: f32| if a < b { a } else { b };
    let along = |axis: usize| {
        let (a, b) = ((here[axis] - before[axis]).abs(), (after[axis] - here[axis]).abs());
        smaller(0.5 * (a + b), 2.0 * smaller(a, b))
    };
    [along(0), along(1)]
}

/// The width and height in the source, in pixels, of the box that a sample stands for.
#[inline(always)]
fn footprint(sampler: &Sampler, positions: &[[f32; 2]], raster: &Raster<2>, x: usize, y: usize) -> [f32; 2] {
    const NONE: [f32; 2] = [NOWHERE as f32; 2];
    let (width, nominal) = (raster.size[0] as usize, sampler.nominal);
    let (row, index) = (&positions[y * width..][..width], y * width + x);
    let beside = |at: usize| *row.get(at).unwrap_or(&NONE);
    let over = |at: usize| *positions.get(at).unwrap_or(&NONE);
    let across = gap(beside(x.wrapping_sub(1)), row[x], beside(x + 1), [nominal[0], 0.0]);
    let down = gap(over(index.wrapping_sub(width)), row[x], over(index + width), [0.0, nominal[1]]);
    let stays =
        |axis: usize, cell: usize| (row[x][axis] - raster.coordinate(axis, cell as u32) as f32).abs() < 3e-7;
    let is_still = sampler.has_still_parts && stays(0, x) && stays(1, y);
    let mut sides = nominal;
    for axis in 0..2 {
        let length = (across[axis] * across[axis] + down[axis] * down[axis]).sqrt();
        let extent =
            (if is_still { nominal[axis] } else { length } * sampler.source[axis] as f32).min(sampler.widest);
        sides[axis] = extent.max(1.0 - (sampler.density as f32 - 1.0) * extent);
    }
    sides
}

#[multiversion(targets("x86_64+avx2"))]
fn row_of_samples<const WORDS: usize>(
    source: &Texels<WORDS>,
    sampler: &Sampler,
    (positions, raster): (&[[f32; 2]], &Raster<2>),
    [left, top]: [usize; 2],
    pixels: &mut [[u32; WORDS]],
) {
    let (density, width) = (sampler.density as usize, raster.size[0] as usize);
    let place = |[x, y]: [f32; 2]| [x * source.size[0] as f32, (1.0 - y) * source.size[1] as f32];
    if sampler.filter == Filter::Nearest {
        let background = source.codec.encode(sampler.background);
        for (pixel, &position) in pixels.iter_mut().zip(&positions[top * width + left..]) {
            *pixel = if is_nowhere(position) { background } else { source.nearest(place(position)) };
        }
        return;
    }
    let share = ((density * density) as f32).recip();
    for (column, pixel) in pixels.iter_mut().enumerate() {
        let (mut sum, left) = ([0.0; 4], left + column * density);
        for y in top..top + density {
            for x in left..left + density {
                let position = positions[y * width + x];
                let color = match sampler.filter {
                    _ if is_nowhere(position) => sampler.background,
                    Filter::Area => source.mean(
                        place(position),
                        footprint(sampler, positions, raster, x, y),
                        sampler.taps,
                    ),
                    _ => source.mean_of_four(place(position), [1.0; 2]),
                };
                add(&mut sum, share, color);
            }
        }
        *pixel = source.codec.encode(sum);
    }
}

/// The source's rows are blended first, into `line`, and then its columns.
#[multiversion(targets("x86_64+avx2"))]
fn row_of_axes<const WORDS: usize>(
    source: &Texels<WORDS>,
    columns: &[Taps],
    rows: Taps,
    line: &mut Vec<LinearRgba>,
    pixels: &mut [[u32; WORDS]],
) {
    let left = columns.iter().map(|taps| taps.start).min().unwrap_or(0) as usize;
    let right = columns.iter().map(|taps| taps.end).max().unwrap_or(0) as usize;
    line.clear();
    line.resize(right - left, [0.0; 4]);
    for (row, weight) in rows {
        for (sum, texel) in line.iter_mut().zip(&source.texels[row * source.size[0] as usize + left..]) {
            add(sum, weight, source.codec.decode(texel));
        }
    }
    for (pixel, &taps) in pixels.iter_mut().zip(columns) {
        let mut sum = [0.0; 4];
        for (column, weight) in taps {
            add(&mut sum, weight, line[column - left]);
        }
        *pixel = source.codec.encode(sum);
    }
}

fn fill<const WORDS: usize>(
    source: &Pixels,
    sampler: &Sampler,
    places: SourceCoordinates,
    tile: Tile,
    words: &mut [u32],
    progress: Progress,
) -> Result<()> {
    let source = Texels::<WORDS> {
        texels: source.words.as_chunks().0,
        size: source.size,
        codec: SrgbCodec::new(source.format),
    };
    let (width, taps) = (tile.size[0] as usize, |span: &Footprint, axis: usize| {
        Taps::new(*span, source.size[axis], sampler.taps)
    });
    let column_taps: Vec<Taps> = match places {
        SourceCoordinates::Axes([columns, _]) => columns.iter().map(|span| taps(span, 0)).collect(),
        SourceCoordinates::Samples(..) => Vec::new(),
    };
    let fill_row = |row: usize, line: &mut Vec<LinearRgba>, pixels: &mut [[u32; WORDS]]| match places {
        SourceCoordinates::Axes([columns, rows]) if sampler.filter == Filter::Nearest => {
            pixels
                .iter_mut()
                .zip(columns)
                .for_each(|(pixel, column)| *pixel = source.nearest([column.center, rows[row].center]));
        }
        SourceCoordinates::Axes([_, rows]) => {
            row_of_axes(&source, &column_taps, taps(&rows[row], 1), line, pixels)
        }
        SourceCoordinates::Samples(positions, raster) => {
            let first = [tile.origin[0], tile.origin[1] + row as u32];
            let corner = from_fn(|axis| (first[axis] * sampler.density - raster.first[axis]) as usize);
            row_of_samples(&source, sampler, (positions, raster), corner, pixels);
        }
    };
    in_parts(words.as_chunks_mut().0, width * 4096usize.div_ceil(width), progress, |line, first, part| {
        (first / width..).zip(part.chunks_mut(width)).for_each(|(row, pixels)| fill_row(row, line, pixels));
    })
}

/// Fills `words` with the pixels of a tile, in the source's format.
pub(crate) fn resample(
    source: &Pixels,
    sampler: &Sampler,
    places: SourceCoordinates,
    tile: Tile,
    words: &mut [u32],
    progress: Progress,
) -> Result<()> {
    match source.format {
        PixelFormat::Sixteen => fill::<2>(source, sampler, places, tile, words, progress),
        PixelFormat::Linear => fill::<4>(source, sampler, places, tile, words, progress),
        _ => fill::<1>(source, sampler, places, tile, words, progress),
    }
}
