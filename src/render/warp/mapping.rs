//! A transformation made ready for one size of source and of output.

use super::{PositionField, SourcePicture, Walks, Warp, positions};
use crate::base::error::Result;
use crate::base::memory;
use crate::base::progress::Progress;
use crate::geometry::is_nowhere;
use crate::gpu::warp::Positions;
use crate::picture::srgb::to_linear;
use crate::picture::{Photo, PixelFormat, Pixels, Tile};
use crate::plan::warp::{
    Accuracy, AxisMap, Filter, Footprint, Raster, Sampler, Walk, WarpMethod, WarpSummary,
};
use crate::render::engine::Engine;
use crate::scene::Background;

/// Samples in a tile of [`Mapping::bands`]. Their positions fit any GPU's buffers.
const BAND_SAMPLES: u32 = 1 << 21;

enum MappingKind {
    /// For each column of the output, and each row.
    Axes([Vec<Footprint>; 2]),
    Walks(Walks<2>),
    /// For each pixel of the output.
    Ready(Vec<[f32; 2]>),
}

pub(crate) struct Mapping {
    pub sampler: Sampler,
    pub work: WarpSummary,
    /// Whether some pixels may show the background.
    pub has_gaps: bool,
    kind: MappingKind,
    /// How much of its way each point goes, as a picture of 8 or 16 bits.
    mask: Option<Pixels>,
}

/// The source's span for each pixel along one axis. `maps` come in the order of their pairs.
fn spans(maps: &[&AxisMap], axis: usize, sampler: &Sampler) -> Vec<Footprint> {
    let (count, side) = (sampler.size[axis], f64::from(sampler.source[axis]));
    let flip = |value: f64| if axis == 1 { 1.0 - value } else { value };
    let source = |place: f64| {
        side * flip(maps.iter().rev().fold(flip(place / f64::from(count)), |at, map| map.source(at)))
    };
    let span = |pixel: u32| match sampler.filter {
        Filter::Area => {
            let (low, high) = (source(pixel.into()), source(f64::from(pixel) + 1.0));
            Footprint { center: (0.5 * (low + high)) as f32, width: (high - low).max(1.0) as f32 }
        }
        _ => Footprint { center: source(f64::from(pixel) + 0.5) as f32, width: 1.0 },
    };
    (0..count).map(span).collect()
}

impl Mapping {
    /// Only the algorithms that hold the whole picture do much work here. `density` is the samples
    /// along a pixel's side for the area filter: 2, or 1 for a preview, which also takes a GPU's
    /// precision on trust and so reads nothing back.
    pub fn new(
        engine: &Engine,
        warp: &Warp,
        source: [u32; 2],
        density: u32,
        progress: Progress,
    ) -> Result<Self> {
        warp.validate()?;
        let size = warp.size.unwrap_or(source);
        let pairs = warp.warp_chain.pairs(source.map(f64::from), size.map(f64::from))?;
        let axes: Option<Vec<[AxisMap; 2]>> = pairs.iter().map(|pair| pair.axes()).collect();
        let mut sampler = Sampler::new(warp.filter, source, size, 1);
        let (kind, work) = match (axes, warp.options.method_for(&pairs)) {
            (Some(axes), _) if warp.options.method == WarpMethod::Auto && warp.mask.is_none() => {
                let spans = |axis: usize| {
                    spans(&axes.iter().map(|maps| &maps[axis]).collect::<Vec<_>>(), axis, &sampler)
                };
                let kind = MappingKind::Axes([0, 1].map(spans));
                // The boxes tile the source, so reading all of each costs one pass over it.
                sampler.taps = 192;
                (kind, WarpSummary::Tables)
            }
            (_, WarpMethod::PerPixel) => {
                sampler = Sampler::new(warp.filter, source, size, density);
                let raster = sampler.raster(Tile::whole(size));
                let accuracy = Accuracy { length: warp.options.length, ..Accuracy::for_sizes(source, size) };
                let walks = Walk::chain(&pairs, Accuracy { cells: raster.whole.map(f64::from), ..accuracy })?;
                let walks = match density {
                    1 => Walks::untried(engine, walks)?,
                    _ => Walks::new(engine, walks, source, &raster, progress.between(0.0, 0.0))?,
                };
                (MappingKind::Walks(walks), WarpSummary::PerPixel)
            }
            _ => {
                let (found, work) =
                    positions(engine, &pairs, source, &Raster::whole(size, true), &warp.options, progress)?;
                (MappingKind::Ready(found), work)
            }
        };
        let is_thin = pairs.iter().any(|pair| !pair.to.fills);
        if is_thin {
            // Neighbours on a thin attractor are far apart in the source, and would blur it all.
            sampler.widest /= 16.0;
        }
        sampler.has_still_parts = warp.mask.is_some() || pairs.iter().any(|pair| pair.region.is_some());
        let has_gaps = is_thin
            || pairs.iter().any(|pair| pair.to.to_system != crate::geometry::Affine::identity())
            || matches!(work, WarpSummary::Chaos { empty: 1.., .. });
        let deepened = |mask: &Photo| -> Result<Pixels> {
            memory::check(8 * Tile::whole(mask.pixels.size).pixels() as u64, "the mask")?;
            Ok(mask.converted(PixelFormat::Sixteen).pixels)
        };
        let mask = warp.mask.as_ref().map(deepened).transpose()?;
        Ok(Self { sampler, work, has_gaps, kind, mask })
    }

    /// Reads the source at the given spans, with `nearest`.
    pub fn of_spans(source: [u32; 2], spans: [Vec<Footprint>; 2]) -> Self {
        let sampler =
            Sampler::new(Filter::Nearest, source, spans.each_ref().map(|spans| spans.len() as u32), 1);
        Self {
            sampler,
            work: WarpSummary::Tables,
            has_gaps: false,
            kind: MappingKind::Axes(spans),
            mask: None,
        }
    }

    /// Reads the source at a given position for each pixel of an output of `size`.
    pub fn of_positions(source: [u32; 2], size: [u32; 2], filter: Filter, positions: Vec<[f32; 2]>) -> Self {
        let sampler = Sampler::new(filter, source, size, 1);
        Self {
            sampler,
            work: WarpSummary::Tables,
            has_gaps: false,
            kind: MappingKind::Ready(positions),
            mask: None,
        }
    }

    /// Whether the positions were found for the whole picture at once.
    pub fn is_whole(&self) -> bool {
        matches!(self.kind, MappingKind::Ready(_))
    }

    /// Strips of whole rows, from the top, whose fields are of a modest size.
    pub fn bands(&self) -> Vec<Tile> {
        let [width, height] = self.sampler.size;
        let rows = (BAND_SAMPLES / self.sampler.density.pow(2) / width).max(1);
        (0..height)
            .step_by(rows as usize)
            .map(|top| Tile { origin: [0, top], size: [width, rows.min(height - top)] })
            .collect()
    }

    /// Where the pixels of any rectangle of the output come from.
    pub fn field(&self, tile: Tile, progress: Progress) -> Result<PositionField> {
        let raster = self.sampler.raster(tile);
        let run = |first: u32, length: u32| first as usize..(first + length) as usize;
        let field = match &self.kind {
            MappingKind::Axes(spans) => PositionField::Axes(
                [0, 1].map(|axis| spans[axis][run(tile.origin[axis], tile.size[axis])].to_vec()),
            ),
            MappingKind::Walks(Walks::Device(gpu, pairs)) => {
                let mut positions = Positions::zeroed(gpu, raster.count())?;
                positions.walk_raster(gpu, pairs, &raster, progress)?;
                PositionField::Device(gpu.clone(), positions)
            }
            MappingKind::Walks(walks) => PositionField::Host(walks.raster(&raster, progress)?),
            MappingKind::Ready(positions) => {
                let rows = positions.chunks_exact(raster.whole[0] as usize).skip(raster.first[1] as usize);
                let parts: Vec<_> = rows
                    .take(raster.size[1] as usize)
                    .map(|row| &row[run(raster.first[0], raster.size[0])])
                    .collect();
                PositionField::Host(parts.concat())
            }
        };
        let Some(mask) = &self.mask else { return Ok(field) };
        let limit = |(position, center): (&[f32; 2], [f64; 2])| {
            let (share, center) = (share_at(mask, center), center.map(|value| value as f32));
            match is_nowhere(*position) {
                true if share >= 0.5 => *position,
                true => center,
                false => [0, 1].map(|axis| center[axis] + share * (position[axis] - center[axis])),
            }
        };
        Ok(PositionField::Host(field.positions()?.iter().zip(raster.centers(0)).map(limit).collect()))
    }

    /// The position of each pixel's centre in the unit square, by rows from the top. The mapping
    /// must be whole, or its filter not `area`.
    pub fn centers(&self, progress: Progress) -> Result<Vec<[f32; 2]>> {
        let [width, height] = self.sampler.source.map(|side| side as f32);
        let bands = if self.is_whole() { vec![Tile::whole(self.sampler.size)] } else { self.bands() };
        let count = Tile::whole(self.sampler.size).pixels();
        memory::check((count * size_of::<[f32; 2]>()) as u64, "the positions")?;
        let mut centers = Vec::with_capacity(count);
        for (index, band) in bands.iter().enumerate() {
            match self.field(*band, progress.part(index, bands.len()))? {
                PositionField::Axes([columns, rows]) => {
                    let row = |row: Footprint| {
                        columns.iter().map(move |column| [column.center / width, 1.0 - row.center / height])
                    };
                    centers.extend(rows.into_iter().flat_map(row));
                }
                field => centers.extend_from_slice(&field.positions()?),
            }
        }
        Ok(centers)
    }

    /// The reading for a picture, and the result with no pixels yet. Off the attractor it is
    /// transparent, unless `background` says otherwise.
    pub fn settle(&self, photo: &Photo, background: Option<Background>) -> (Sampler, Photo) {
        let mut result = photo.with_pixels(Pixels {
            size: self.sampler.size,
            format: photo.pixels.format,
            words: Vec::new(),
        });
        let background = match background.unwrap_or(Background::Transparent) {
            Background::Transparent => {
                result.has_alpha |= self.has_gaps;
                [0.0; 4]
            }
            Background::Solid(color) => {
                let [red, green, blue] = color.to_unit().map(|value| to_linear(value as f32));
                if self.has_gaps && !result.has_color && (red != green || green != blue) {
                    (result.has_color, result.profile) = (true, None);
                }
                [red, green, blue, 1.0]
            }
        };
        (Sampler { background, ..self.sampler }, result)
    }

    /// The whole output, band by band.
    pub fn apply(
        &self,
        engine: &Engine,
        photo: &Photo,
        background: Option<Background>,
        progress: Progress,
    ) -> Result<Photo> {
        Photo::check_size(self.sampler.size)?;
        let (sampler, mut result) = self.settle(photo, background);
        let source = SourcePicture::new(engine, &photo.pixels, progress)?;
        result.pixels = Pixels::new(sampler.size, photo.pixels.format)?;
        let (bands, stride, mut is_blank) = (self.bands(), result.pixels.stride(), self.has_gaps);
        for (index, band) in bands.iter().enumerate() {
            let progress = progress.part(index, bands.len());
            let field = self.field(*band, progress.between(0.0, 0.6))?;
            is_blank = is_blank && field.positions()?.iter().all(|position| is_nowhere(*position));
            let words = &mut result.pixels.words[band.origin[1] as usize * stride..]
                [..band.size[1] as usize * stride];
            field.resample(&source, &sampler, *band, words, progress.between(0.6, 1.0))?;
        }
        if is_blank {
            progress.warn(
                "the picture is blank: no pixel is on the target attractor; move ‘center’ or widen ‘span’",
            );
        }
        Ok(result)
    }
}

/// A mask picture's grey level times its alpha, between its four nearest pixels.
fn share_at(mask: &Pixels, [x, y]: [f64; 2]) -> f32 {
    let level = |column: usize, row: usize| {
        let [low, high] = mask.words.as_chunks().0[row * mask.size[0] as usize + column];
        let [red, green, blue, alpha] = [low & 0xffff, low >> 16, high & 0xffff, high >> 16].map(f64::from);
        (2126.0 * red + 7152.0 * green + 722.0 * blue) * alpha / (10_000.0 * 65535.0 * 65535.0)
    };
    let [(left, right, across), (top, bottom, down)] =
        [(x, mask.size[0]), (1.0 - y, mask.size[1])].map(|(at, side)| {
            let place = (at * f64::from(side) - 0.5).clamp(0.0, f64::from(side - 1));
            (place as usize, place.ceil() as usize, place.fract())
        });
    let row = |row: usize| level(left, row) + across * (level(right, row) - level(left, row));
    (row(top) + down * (row(bottom) - row(top))) as f32
}
