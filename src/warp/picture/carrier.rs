//! Two pictures in one (section 3.0.3 of the paper; Barnsley, Harding and Igudesman, "How to
//! Transform and Filter Images using Iterated Function Systems").
//!
//! Both pictures lie on four overlapping maps, with masks that cut each axis at 1 − ratio for the
//! first and at ratio for the second, so that the two have few addresses in common. The carrier is
//! the four half-size squares, which have every address. All of this acts on each axis alone.

use std::array::from_fn;

use serde::{Deserialize, Serialize};

use super::light::Light;
use super::{Filter, Mapping, Photo, Span};
use crate::engine::Engine;
use crate::error::{Error, Result, invalid, zeroed};
use crate::plan::{Format, Pixels};
use crate::progress::Progress;

/// The version of [`Key`] that is written, and the newest that is read.
const FORMAT: u32 = 1;

/// The ratio of the paper's example, in thousandths.
const PAPER_RATIO: u32 = 600;

/// All that is needed to unpack a carrier, which stores it as JSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Key {
    format: u32,
    /// The carrier's.
    size: [u32; 2],
    /// The maps' ratio along x and along y.
    ratios: [f64; 2],
    pictures: [Packed; 2],
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Packed {
    size: [u32; 2],
    bits: u8,
    color: bool,
    alpha: bool,
    /// The ICC profile, in hexadecimal.
    profile: Option<String>,
}

/// The carrier's column or row for each of a picture's, counted along the axis. It rises with them.
/// Carriers depend on every bit of this, so it keeps to operations that IEEE 754 fixes.
fn places(ratio: f64, picture: usize, count: u32, side: u32) -> Vec<u32> {
    let line = [1.0 - ratio, ratio][picture];
    let place = |pixel: u32| {
        let (mut point, mut address) = ((f64::from(pixel) + 0.5) / f64::from(count), 0u64);
        for _ in 0..32 {
            let is_upper = point > line;
            point = (if is_upper { point - (1.0 - ratio) } else { point } / ratio).min(1.0);
            address = address << 1 | u64::from(is_upper);
        }
        ((address * u64::from(side)) >> 32) as u32
    };
    (0..count).map(place).collect()
}

/// The shares of one axis's pixels that have a place in common with another of their own picture,
/// and with one of the other picture.
fn crowding(ratio: f64, counts: [u32; 2], side: u32) -> [f64; 2] {
    let [first, second] = from_fn(|picture| places(ratio, picture, counts[picture], side));
    let own = |places: &[u32]| places.windows(2).filter(|pair| pair[0] == pair[1]).count();
    let shared = first.iter().filter(|place| second.binary_search(place).is_ok()).count();
    [own(&first) + own(&second), 2 * shared].map(|count| count as f64 / f64::from(counts[0] + counts[1]))
}

impl Key {
    /// Takes the ratios under which the least is lost; of equals, those nearest to the paper's.
    fn new(photos: [&Photo; 2], size: [u32; 2]) -> Self {
        // Blending with the other picture does far more harm than blending with a neighbour, but
        // takes a place in common on both axes.
        const HARM: f64 = 30.0;
        let mut thousandths: Vec<u32> = (520..=700).step_by(2).collect();
        thousandths.sort_by_key(|ratio| ratio.abs_diff(PAPER_RATIO));
        let [across, down]: [Vec<(f64, [f64; 2])>; 2] = from_fn(|axis| {
            let counts = photos.map(|photo| photo.pixels.size[axis]);
            let ratios = thousandths.iter().map(|&ratio| f64::from(ratio) / 1000.0);
            ratios.map(|ratio| (ratio, crowding(ratio, counts, size[axis]))).collect()
        });
        let pairs = across
            .iter()
            .flat_map(|x| down.iter().map(move |y| ([x.0, y.0], x.1[0] + y.1[0] + HARM * x.1[1] * y.1[1])));
        let ratios = pairs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or([0.6; 2], |(ratios, _)| ratios);
        let packed = |photo: &Photo| Packed {
            size: photo.pixels.size,
            bits: if photo.pixels.format == Format::Eight { 8 } else { 16 },
            color: photo.has_color,
            alpha: photo.has_alpha,
            profile: photo
                .profile
                .as_ref()
                .map(|bytes| bytes.iter().map(|byte| format!("{byte:02x}")).collect()),
        };
        Self { format: FORMAT, size, ratios, pictures: photos.map(packed) }
    }

    /// The carrier's column for each column of a picture, and its row for each row, from the top.
    fn places(&self, picture: usize) -> [Vec<u32>; 2] {
        let [columns, rows] =
            from_fn(|k| places(self.ratios[k], picture, self.pictures[picture].size[k], self.size[k]));
        [columns, rows.into_iter().rev().map(|row| self.size[1] - 1 - row).collect()]
    }

    pub fn parse(text: &str) -> Result<Self> {
        let damaged = |cause: &dyn std::fmt::Display| {
            invalid!("the carrier's parameters are damaged ({cause}); pack it again")
        };
        let value: serde_json::Value = serde_json::from_str(text).map_err(|cause| damaged(&cause))?;
        if let Some(format) = value["format"].as_u64().filter(|&format| format != u64::from(FORMAT)) {
            return Err(invalid!(
                "this carrier has format {format}, and this version of frond reads format {FORMAT}; update frond"
            ));
        }
        let key = Self::deserialize(value).map_err(|cause| damaged(&cause))?;
        let fits = |packed: &Packed| (0..2).all(|axis| (1..=key.size[axis]).contains(&packed.size[axis]));
        match key.ratios.iter().all(|ratio| (0.5..1.0).contains(ratio)) && key.pictures.iter().all(fits) {
            true => Ok(key),
            false => Err(damaged(&"a number is out of range")),
        }
    }

    pub fn to_json(&self) -> String {
        serde_json::json!(self).to_string()
    }
}

/// The pixels of a picture that have one place on an axis of the carrier.
fn owners(places: &[u32], side: u32) -> Vec<std::ops::Range<u32>> {
    let run = |place: u32| {
        places.partition_point(|&at| at < place) as u32..places.partition_point(|&at| at <= place) as u32
    };
    (0..side).map(run).collect()
}

/// For each place on an axis, how far the nearest pixel's place is, and that pixel.
fn nearest(places: &[u32], side: u32) -> Vec<(u32, u32)> {
    let nearest = |place: u32| {
        let after = places.partition_point(|&at| at < place).min(places.len() - 1);
        let [before, after] =
            [after.saturating_sub(1), after].map(|pixel| (places[pixel].abs_diff(place), pixel as u32));
        before.min(after)
    };
    (0..side).map(nearest).collect()
}

/// The carrier, its key, and the share of the pictures' pixels that will not come back exactly.
/// By default the carrier is eight times as wide and as high as the larger picture, up to 16,384.
pub(crate) fn pack(
    engine: &Engine,
    photos: [&Photo; 2],
    size: Option<[u32; 2]>,
    progress: Progress,
) -> Result<(Photo, Key, f64)> {
    let largest: [u32; 2] = from_fn(|axis| photos[0].pixels.size[axis].max(photos[1].pixels.size[axis]));
    let size = size.unwrap_or(largest.map(|side| (8 * side).min(16_384).max(2 * side)));
    if size[0] < largest[0] || size[1] < largest[1] {
        let [width, height] = largest;
        return Err(Error::Usage(format!(
            "the carrier must be at least {width}x{height}, and is best eight times that"
        )));
    }
    Photo::check_size(size)?;
    let key = Key::new(photos, size);
    if photos.iter().any(|photo| photo.pixels.format == Format::Linear) {
        progress.warn("a carrier holds 16 bits, so a float picture is clipped and rounded to those");
    }
    let format =
        if key.pictures.iter().all(|packed| packed.bits == 8) { Format::Eight } else { Format::Sixteen };

    // Both pictures go on one sheet, one above the other, which the carrier then reads.
    let tops = [0, photos[0].height()];
    let mut sheet = Pixels::new([largest[0], tops[1] + photos[1].height()], format)?;
    (0..2).for_each(|picture| sheet.paste([0, tops[picture]], &photos[picture].converted(format).pixels));
    let places = [key.places(0), key.places(1)];
    let blended = blend_crowds(&mut sheet, &places, tops, size);
    let [first, second] = places.map(|[columns, rows]| [nearest(&columns, size[0]), nearest(&rows, size[1])]);
    let mut positions = zeroed::<[f32; 2]>(size[0] as usize * size[1] as usize, "the carrier")?;
    for (y, row) in positions.chunks_exact_mut(size[0] as usize).enumerate() {
        for (x, position) in row.iter_mut().enumerate() {
            // A place that no pixel has shows the nearest that has one, so the carrier is a picture too.
            let picture = usize::from(second[0][x].0 + second[1][y].0 < first[0][x].0 + first[1][y].0);
            let [columns, rows] = [&first, &second][picture];
            let (column, row) = (columns[x].1 as f32, (tops[picture] + rows[y].1) as f32);
            *position = [(column + 0.5) / sheet.size[0] as f32, 1.0 - (row + 0.5) / sheet.size[1] as f32];
        }
    }
    let mapping = Mapping::of_positions(sheet.size, size, Filter::Nearest, positions);
    let [has_color, has_alpha] =
        [photos.iter().any(|photo| photo.has_color), photos.iter().any(|photo| photo.has_alpha)];
    let carrier = mapping.apply(
        engine,
        &Photo { pixels: sheet, has_color, has_alpha, profile: None },
        None,
        progress,
    )?;
    let total: f64 = photos.iter().map(|photo| f64::from(photo.width()) * f64::from(photo.height())).sum();
    Ok((carrier, key, blended as f64 / total))
}

/// Gives all pixels that share a place their mean, which loses least, and counts them.
fn blend_crowds(sheet: &mut Pixels, places: &[[Vec<u32>; 2]; 2], tops: [u32; 2], size: [u32; 2]) -> usize {
    let owners = places.each_ref().map(|[columns, rows]| [owners(columns, size[0]), owners(rows, size[1])]);
    let used = |axis: usize| {
        (0..size[axis] as usize).filter(|&at| owners.iter().any(|own| !own[axis][at].is_empty())).collect()
    };
    let (columns, rows): (Vec<usize>, Vec<usize>) = (used(0), used(1));
    let (light, words, width) = (Light::new(sheet.format), sheet.format.words(), sheet.size[0] as usize);
    let mut blended = 0;
    for (x, y) in rows.iter().flat_map(|&y| columns.iter().map(move |&x| (x, y))) {
        let count: usize = owners.iter().map(|[columns, rows]| columns[x].len() * rows[y].len()).sum();
        if count < 2 {
            continue;
        }
        let crowd = owners.iter().zip(tops).flat_map(|([columns, rows], top)| {
            rows[y].clone().flat_map(move |row| {
                columns[x].clone().map(move |column| words * ((top + row) as usize * width + column as usize))
            })
        });
        let colors = crowd.clone().map(|at| light.decode(&sheet.words[at..at + words]));
        let mean = colors.fold([0.0; 4], |sum, color| from_fn(|k| sum[k] + color[k] / count as f32));
        let mean = if words == 1 { &light.encode::<1>(mean)[..] } else { &light.encode::<2>(mean)[..] };
        crowd.for_each(|at| sheet.words[at..at + words].copy_from_slice(mean));
        blended += count;
    }
    blended
}

/// One of the two pictures of a carrier.
pub(crate) fn unpack(
    engine: &Engine,
    carrier: &Photo,
    key: &Key,
    picture: usize,
    progress: Progress,
) -> Result<Photo> {
    if carrier.pixels.size != key.size {
        let ([width, height], [now_wide, now_high]) = (key.size, carrier.pixels.size);
        return Err(invalid!(
            "the carrier was {width}×{height} and is now {now_wide}×{now_high}; only the original unpacks"
        ));
    }
    let span = |place: u32| Span { center: place as f32 + 0.5, width: 1.0 };
    let spans = key.places(picture).map(|places| places.into_iter().map(span).collect());
    let found = Mapping::of_spans(key.size, spans).apply(engine, carrier, None, progress)?;
    let packed = &key.pictures[picture];
    let byte = |digits: &[u8]| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    Ok(Photo {
        has_color: packed.color,
        has_alpha: packed.alpha,
        profile: packed.profile.as_ref().and_then(|text| text.as_bytes().chunks(2).map(byte).collect()),
        ..found.converted(if packed.bits == 8 { Format::Eight } else { Format::Sixteen })
    })
}
