//! Putting two pictures into a carrier, and taking them out. [`CarrierKey`] has the geometry.

use std::array::from_fn;
use std::path::Path;

use super::Mapping;
use crate::base::error::{Error, Result, invalid, zeroed};
use crate::base::progress::{Observer, Progress};
use crate::formats::photo::carrier;
use crate::picture::carrier::CarrierKey;
use crate::picture::srgb::SrgbCodec;
use crate::picture::{Photo, PixelFormat, Pixels};
use crate::plan::warp::{Filter, Footprint};
use crate::render::engine::Engine;
use crate::render::{Renderer, Summary};
use crate::scene::brief;

/// Past this share of blended pixels, photographs come back visibly worse.
const NOTICEABLE: f64 = 0.05;

/// A picture that holds two others, as [`Renderer::pack`] wrote it.
#[derive(Clone, Debug)]
pub struct Carrier {
    photo: Photo,
    key: CarrierKey,
}

impl Carrier {
    /// Reads a carrier's PNG.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        carrier::read(path.as_ref()).map(|(photo, key)| Self { photo, key })
    }
}

impl Renderer {
    /// Puts two pictures into one PNG of `size`: by default eight times the larger one's sides, up to 16,384.
    pub fn pack(
        &self,
        photos: [&Photo; 2],
        size: Option<[u32; 2]>,
        path: impl AsRef<Path>,
        observer: &dyn Observer,
    ) -> Result<Summary> {
        carrier::check(path.as_ref())?;
        let (picture, key, blended) = pack(&self.current().engine, photos, size, Progress::new(observer))?;
        carrier::write(path.as_ref(), &picture, &key, observer)?;
        let loss = match blended {
            0.0 => "both pictures will come back exactly".to_owned(),
            share => format!("{}% of the pixels share a place and are blended", brief(100.0 * share)),
        };
        if blended > NOTICEABLE {
            observer.warning(&format!("{loss}; a larger ‘size’ would lose less"));
        }
        Ok(Summary(format!("{}×{}, {loss}", picture.width(), picture.height())))
    }

    /// Takes the two pictures out of a carrier.
    pub fn unpack(&self, carrier: &Carrier, observer: &dyn Observer) -> Result<[Photo; 2]> {
        let picture = |index| {
            unpack(
                &self.current().engine,
                &carrier.photo,
                &carrier.key,
                index,
                Progress::new(observer).part(index, 2),
            )
        };
        Ok([picture(0)?, picture(1)?])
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
fn pack(
    engine: &Engine,
    photos: [&Photo; 2],
    size: Option<[u32; 2]>,
    progress: Progress,
) -> Result<(Photo, CarrierKey, f64)> {
    let largest: [u32; 2] = from_fn(|axis| photos[0].pixels.size[axis].max(photos[1].pixels.size[axis]));
    let size = size.unwrap_or(largest.map(|side| (8 * side).min(16_384).max(2 * side)));
    if size[0] < largest[0] || size[1] < largest[1] {
        let [width, height] = largest;
        return Err(Error::Usage(format!(
            "the carrier must be at least {width}x{height}, and is best eight times that"
        )));
    }
    Photo::check_size(size)?;
    let rounded = photos.map(|photo| {
        (photo.pixels.format == PixelFormat::Linear).then(|| photo.clone().at_depth(PixelFormat::Sixteen))
    });
    if rounded.iter().any(Option::is_some) {
        progress.warn("a carrier holds 16 bits, so a float picture is clipped and rounded to those");
    }
    let photos = from_fn(|picture| rounded[picture].as_ref().unwrap_or(photos[picture]));
    let key = CarrierKey::new(photos, size);
    let format = if key.pictures.iter().all(|packed| packed.bits == 8) {
        PixelFormat::Eight
    } else {
        PixelFormat::Sixteen
    };

    // Both pictures go in one atlas, one above the other, which the carrier then reads.
    let tops = [0, photos[0].height()];
    let mut atlas = Pixels::new([largest[0], tops[1] + photos[1].height()], format)?;
    (0..2).for_each(|picture| atlas.paste([0, tops[picture]], &photos[picture].converted(format).pixels));
    let places = [key.places(0), key.places(1)];
    let blended = blend_crowds(&mut atlas, &places, tops, size);
    let [first, second] = places.map(|[columns, rows]| [nearest(&columns, size[0]), nearest(&rows, size[1])]);
    let mut positions = zeroed::<[f32; 2]>(size[0] as usize * size[1] as usize, "the carrier")?;
    for (y, row) in positions.chunks_exact_mut(size[0] as usize).enumerate() {
        for (x, position) in row.iter_mut().enumerate() {
            // A place that no pixel has shows the nearest that has one, so the carrier is a picture too.
            let picture = usize::from(second[0][x].0 + second[1][y].0 < first[0][x].0 + first[1][y].0);
            let [columns, rows] = [&first, &second][picture];
            let (column, row) = (columns[x].1 as f32, (tops[picture] + rows[y].1) as f32);
            *position = [(column + 0.5) / atlas.size[0] as f32, 1.0 - (row + 0.5) / atlas.size[1] as f32];
        }
    }
    let mapping = Mapping::of_positions(atlas.size, size, Filter::Nearest, positions);
    let [has_color, has_alpha] =
        [photos.iter().any(|photo| photo.has_color), photos.iter().any(|photo| photo.has_alpha)];
    let carrier = mapping.apply(
        engine,
        &Photo { pixels: atlas, has_color, has_alpha, profile: None },
        None,
        progress,
    )?;
    let total: f64 = photos.iter().map(|photo| f64::from(photo.width()) * f64::from(photo.height())).sum();
    Ok((carrier, key, blended as f64 / total))
}

/// Gives all pixels that share a place their mean, which loses least, and counts them.
fn blend_crowds(atlas: &mut Pixels, places: &[[Vec<u32>; 2]; 2], tops: [u32; 2], size: [u32; 2]) -> usize {
    let owners = places.each_ref().map(|[columns, rows]| [owners(columns, size[0]), owners(rows, size[1])]);
    let used = |axis: usize| {
        (0..size[axis] as usize).filter(|&at| owners.iter().any(|own| !own[axis][at].is_empty())).collect()
    };
    let (columns, rows): (Vec<usize>, Vec<usize>) = (used(0), used(1));
    let (light, words, width) = (SrgbCodec::new(atlas.format), atlas.format.words(), atlas.size[0] as usize);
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
        let colors = crowd.clone().map(|at| light.decode(&atlas.words[at..at + words]));
        let mean = colors.fold([0.0; 4], |sum, color| from_fn(|k| sum[k] + color[k] / count as f32));
        let mean = if words == 1 { &light.encode::<1>(mean)[..] } else { &light.encode::<2>(mean)[..] };
        crowd.for_each(|at| atlas.words[at..at + words].copy_from_slice(mean));
        blended += count;
    }
    blended
}

/// One of the two pictures of a carrier.
fn unpack(
    engine: &Engine,
    carrier: &Photo,
    key: &CarrierKey,
    picture: usize,
    progress: Progress,
) -> Result<Photo> {
    if carrier.pixels.size != key.size {
        let ([width, height], [now_wide, now_high]) = (key.size, carrier.pixels.size);
        return Err(invalid!(
            "the carrier was {width}×{height} and is now {now_wide}×{now_high}; only the original unpacks"
        ));
    }
    let span = |place: u32| Footprint { center: place as f32 + 0.5, width: 1.0 };
    let spans = key.places(picture).map(|places| places.into_iter().map(span).collect());
    let found = Mapping::of_spans(key.size, spans).apply(engine, carrier, None, progress)?;
    let packed = &key.pictures[picture];
    let byte = |digits: &[u8]| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    let found = found.converted(if packed.bits == 8 { PixelFormat::Eight } else { PixelFormat::Sixteen });
    // A pixel that was blended with the other picture's has some of that one's colour and alpha.
    Ok(Photo {
        profile: packed.profile.as_ref().and_then(|text| text.as_bytes().chunks(2).map(byte).collect()),
        ..found.with_channels(packed.color, packed.alpha)
    })
}
