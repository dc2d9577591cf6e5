//! What is done to a pixel after gamma: a gradient behind it, saturation and curves.

use std::array::from_fn;

use crate::picture::PixelFormat;
use crate::plan::{Gradient, Grading};

/// A colour whose channels differ by less than half a level of 255 is grey.
const GREY: f32 = 1.0 / 510.0;

fn mix(from: f32, to: f32, part: f32) -> f32 {
    from + part * (to - from)
}

/// The background at a pixel of the picture.
pub(super) fn backdrop(gradient: &Gradient, pixel: [usize; 2]) -> [f32; 3] {
    let [x, y] = [0, 1].map(|axis| pixel[axis] as f32 * gradient.step[axis]);
    let tent = (1.0 - (2.0 * x - 1.0).abs()) * (1.0 - (2.0 * y - 1.0).abs());
    from_fn(|channel| {
        let [a, b, c, d] = gradient.corners.map(|corner| corner[channel]);
        mix(mix(a, b, x), mix(c, d, x), y) + tent * gradient.bulge[channel]
    })
}

/// Acts on the colour as it is clipped. Floats keep what was over 1, as it was.
pub(super) fn grade(grading: &Grading, color: [f32; 3], format: PixelFormat) -> [f32; 3] {
    let mut levels = color.map(|channel| channel.clamp(0.0, 1.0));
    if grading.saturation != 0.0 {
        levels = saturate(levels, grading.saturation);
    }
    let steps = grading.curves.len() - 1;
    from_fn(|channel| {
        let place = levels[channel] * steps as f32;
        let below = (place as usize).min(steps - 1);
        let excess = if format == PixelFormat::Linear { (color[channel] - 1.0).max(0.0) } else { 0.0 };
        mix(grading.curves[below][channel], grading.curves[below + 1][channel], place - below as f32) + excess
    })
}

/// Adds to HSL's saturation, which is chroma as a share of the most that the lightness has room for.
fn saturate(color: [f32; 3], amount: f32) -> [f32; 3] {
    let [red, green, blue] = color;
    let (high, low) = (red.max(green).max(blue), red.min(green).min(blue));
    let (lightness, room) = ((high + low) / 2.0, 1.0 - (high + low - 1.0).abs());
    let chroma = (high - low + amount * room).min(room).max(0.0);
    let hue = if high - low < GREY {
        [0.5, -0.5, -0.5]
    } else {
        color.map(|channel| (channel - lightness) / (high - low))
    };
    hue.map(|share| lightness + chroma * share)
}
