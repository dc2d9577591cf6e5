//! Concentric rings, which a subtle transformation turns into the section of a tree trunk
//! (section 3.0.4 of the paper).

use std::array::from_fn;

use rayon::prelude::*;

use super::{Photo, PixelFormat, Pixels};
use crate::base::error::Result;
use crate::base::random::Random;
use crate::scene::Rgb;

const YEARS: usize = 30;
/// Radii, where the picture is 1 across.
const WOOD: f64 = 0.405;
const BARK: f64 = 0.435;

fn mix(from: [f64; 3], to: [f64; 3], share: f64) -> [f64; 3] {
    from_fn(|channel| from[channel] + share.clamp(0.0, 1.0) * (to[channel] - from[channel]))
}

/// A square picture of rings on a transparent ground.
pub(crate) fn rings(side: u32) -> Result<Photo> {
    Photo::check_size([side; 2])?;
    let mut random = Random::new(7, 0);
    // Good years and bad, and slower growth with age.
    let mut ends = vec![0.0];
    for year in 0..YEARS {
        ends.push(ends[year] + (0.45 + random.unit()) * (1.0 - 0.55 * year as f64 / YEARS as f64));
    }
    let ends: Vec<f64> = ends.iter().map(|end| end / ends[YEARS] * WOOD).collect();
    let [heart, sap, late, bast, bark] =
        [0xc98a4b, 0xefd3a0, 0x74431f, 0x8a5630, 0x33241a].map(|hex| Rgb::from_hex(hex).to_unit());
    let color = |radius: f64| {
        if radius >= WOOD {
            let depth = (radius - WOOD) / (BARK - WOOD);
            return mix(bast, bark, 2.2 * depth + 0.18 * (depth * 30.0).sin());
        }
        let year = ends.partition_point(|&end| end <= radius) - 1;
        let season = (radius - ends[year]) / (ends[year + 1] - ends[year]);
        // Pale spring wood darkens through the year, and the next spring starts at once.
        let darkness =
            0.8 * season.powi(4) + 0.8 * (1.0 - 12.0 * season).max(0.0) + (1.0 - radius / 0.008).max(0.0);
        mix(mix(heart, sap, (radius / WOOD - 0.45) * 3.0), late, darkness)
    };
    let mut pixels = Pixels::new([side; 2], PixelFormat::Eight)?;
    pixels.words.par_iter_mut().enumerate().for_each(|(index, word)| {
        let [x, y] = [index % side as usize, index / side as usize]
            .map(|at| (at as f64 + 0.5) / f64::from(side) - 0.5);
        let radius = x.hypot(y);
        let [red, green, blue] = color(radius);
        let alpha = (BARK - radius) * f64::from(side) + 0.5;
        *word = u32::from_le_bytes([red, green, blue, alpha].map(|value| (255.0 * value + 0.5) as u8));
    });
    Ok(Photo { pixels, has_color: true, has_alpha: true, profile: None })
}
