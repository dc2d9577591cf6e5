//! A picture to try transformations on, for those who have no photograph at hand.

use std::array::from_fn;

use crate::base::error::Result;
use crate::picture::Photo;
use crate::scene::Rgb;

/// From the horizon upwards.
const SKY: [u32; 5] = [0xffd98a, 0xff9468, 0xd9598f, 0x6b44a8, 0x222a6e];

/// From the farthest to the nearest: each one's colour and mean height.
const RIDGES: [(u32, f64); 4] = [(0xc8608e, 0.46), (0x84489a, 0.37), (0x483a86, 0.27), (0x1c2450, 0.15)];

/// In units of the picture's height, from the middle of its foot.
const SUN: [f64; 2] = [0.16, 0.62];

fn color(hex: u32) -> [f64; 3] {
    Rgb::from_hex(hex).to_unit()
}

fn over(below: [f64; 3], above: [f64; 3], share: f64) -> [f64; 3] {
    from_fn(|channel| below[channel] + share.clamp(0.0, 1.0) * (above[channel] - below[channel]))
}

/// Smooth hills under a round sun, on which any roughness shows at once.
pub(super) fn landscape([width, height]: [u32; 2]) -> Result<Photo> {
    let pixel = f64::from(height).recip();
    let across = |column: u32| (f64::from(column) - f64::from(width) / 2.0) * pixel;
    let crests = |column: u32| -> [f64; 4] {
        from_fn(|ridge| {
            let (x, phase) = (across(column), 2.3 * ridge as f64);
            RIDGES[ridge].1 + 0.05 * (4.1 * x + phase).sin() + 0.025 * (9.3 * x + 1.7 * phase).sin()
        })
    };
    let crests: Vec<[f64; 4]> = (0..width).map(crests).collect();
    let shade = |column: u32, row: u32| {
        let (x, y) = (across(column), 1.0 - f64::from(row) * pixel);
        let height = ((y - 0.42) / 0.58 * 4.0).clamp(0.0, 3.999);
        let sky = over(color(SKY[height as usize]), color(SKY[height as usize + 1]), height.fract());
        let from_sun = (x - SUN[0]).hypot(y - SUN[1]);
        let halo = |sky, ring: u32| {
            over(
                sky,
                color(0xffe2a8),
                0.13 * ((0.13 + 0.065 * f64::from(ring) - from_sun) / pixel).clamp(0.0, 1.0),
            )
        };
        let mut seen = over((1..=4).fold(sky, halo), color(0xfff6d8), (0.13 - from_sun) / pixel);
        for ((hex, _), crest) in RIDGES.into_iter().zip(crests[column as usize]) {
            seen = over(seen, over(color(hex), color(SKY[1]), 1.6 * (crest - y)), (crest - y) / pixel);
        }
        let [red, green, blue] = seen.map(|channel| (255.0 * channel).round() as u8);
        [red, green, blue, 255]
    };
    let bytes: Vec<u8> =
        (0..height).flat_map(|row| (0..width).flat_map(move |column| shade(column, row))).collect();
    Photo::from_rgba8(width, height, &bytes)
}
