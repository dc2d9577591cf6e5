//! Two pictures in one (section 3.0.3 of the paper; Barnsley, Harding and Igudesman, "How to
//! Transform and Filter Images using Iterated Function Systems").
//!
//! Both pictures lie on four overlapping maps, with masks that cut each axis at 1 − ratio for the
//! first and at ratio for the second, so that the two have few addresses in common. The carrier is
//! the four half-size squares, which have every address. All of this acts on each axis alone.

use std::array::from_fn;

use serde::{Deserialize, Serialize};

use super::{Photo, PixelFormat};
use crate::base::error::{Result, invalid};

/// The version of [`CarrierKey`] that is written, and the newest that is read.
const FORMAT: u32 = 1;

/// The ratio of the paper's example, in thousandths.
const PAPER_RATIO: u32 = 600;

/// All that is needed to unpack a carrier, which stores it as JSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct CarrierKey {
    format: u32,
    /// The carrier's.
    pub size: [u32; 2],
    /// The maps' ratio along x and along y.
    ratios: [f64; 2],
    pub pictures: [PackedPicture; 2],
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PackedPicture {
    pub size: [u32; 2],
    pub bits: u8,
    pub color: bool,
    pub alpha: bool,
    /// The ICC profile, in hexadecimal.
    pub profile: Option<String>,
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
fn collisions(ratio: f64, counts: [u32; 2], side: u32) -> [f64; 2] {
    let [first, second] = from_fn(|picture| places(ratio, picture, counts[picture], side));
    let own = |places: &[u32]| places.windows(2).filter(|pair| pair[0] == pair[1]).count();
    let shared = first.iter().filter(|place| second.binary_search(place).is_ok()).count();
    [own(&first) + own(&second), 2 * shared].map(|count| count as f64 / f64::from(counts[0] + counts[1]))
}

impl CarrierKey {
    /// Takes the ratios under which the least is lost; of equals, those nearest to the paper's.
    pub fn new(photos: [&Photo; 2], size: [u32; 2]) -> Self {
        // Blending with the other picture does far more harm than blending with a neighbour, but
        // takes a place in common on both axes.
        const CROSSTALK_COST: f64 = 30.0;
        let mut thousandths: Vec<u32> = (520..=700).step_by(2).collect();
        thousandths.sort_by_key(|ratio| ratio.abs_diff(PAPER_RATIO));
        let [across, down]: [Vec<(f64, [f64; 2])>; 2] = from_fn(|axis| {
            let counts = photos.map(|photo| photo.pixels.size[axis]);
            let ratios = thousandths.iter().map(|&ratio| f64::from(ratio) / 1000.0);
            ratios.map(|ratio| (ratio, collisions(ratio, counts, size[axis]))).collect()
        });
        let pairs = across.iter().flat_map(|x| {
            down.iter().map(move |y| ([x.0, y.0], x.1[0] + y.1[0] + CROSSTALK_COST * x.1[1] * y.1[1]))
        });
        let ratios = pairs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or([0.6; 2], |(ratios, _)| ratios);
        let packed = |photo: &Photo| PackedPicture {
            size: photo.pixels.size,
            bits: if photo.pixels.format == PixelFormat::Eight { 8 } else { 16 },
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
    pub fn places(&self, picture: usize) -> [Vec<u32>; 2] {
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
        let fits =
            |packed: &PackedPicture| (0..2).all(|axis| (1..=key.size[axis]).contains(&packed.size[axis]));
        match key.ratios.iter().all(|ratio| (0.5..1.0).contains(ratio)) && key.pictures.iter().all(fits) {
            true => Ok(key),
            false => Err(damaged(&"a number is out of range")),
        }
    }

    pub fn to_json(&self) -> String {
        serde_json::json!(self).to_string()
    }
}
