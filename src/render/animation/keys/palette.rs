//! The palette between keys.

use std::array::from_fn;

use super::Shares;
use crate::base::error::Result;
use crate::render::animation::lerp;
use crate::scene::interpolation::{Interpolation, PaletteBlend};
use crate::scene::{Palette, Rgb};

/// Hue from 0 to 6, saturation and value. Grey has the hue of red.
fn to_hsv([red, green, blue]: [f64; 3]) -> [f64; 3] {
    let value = red.max(green).max(blue);
    let chroma = value - red.min(green).min(blue);
    let hue = match () {
        _ if chroma == 0.0 => return [0.0, 0.0, value],
        _ if red == value => (green - blue) / chroma,
        _ if green == value => 2.0 + (blue - red) / chroma,
        _ => 4.0 + (red - green) / chroma,
    };
    [hue.rem_euclid(6.0), chroma / value, value]
}

fn from_hsv([hue, saturation, value]: [f64; 3]) -> [f64; 3] {
    [5.0, 3.0, 1.0].map(|start: f64| {
        let place = (start + hue).rem_euclid(6.0);
        value * (1.0 - saturation * place.min(4.0 - place).clamp(0.0, 1.0))
    })
}

fn color(keys: &[Rgb], shares: &Shares, rules: &Interpolation) -> Rgb {
    let mut colors: Vec<[f64; 3]> = keys.iter().map(|color| to_hsv(color.to_unit())).collect();
    if let (PaletteBlend::HsvCircular, [[from, ..], [to, ..]]) = (rules.palette, &mut colors[..])
        && (*to - *from).abs() > 3.0
    {
        *from += 6f64.copysign(*to - *from);
    }
    let rgb_share = match rules.palette {
        PaletteBlend::Rgb => 1.0,
        PaletteBlend::HsvCircular => rules.rgb_share.unwrap_or(0.0),
        PaletteBlend::Hsv | PaletteBlend::Sweep => 0.0,
    };
    let through_hsv = from_hsv(from_fn(|part| shares.mix(colors.iter().map(|color| color[part]))));
    Rgb(from_fn(|channel| {
        let direct = shares.mix(keys.iter().map(|color| color.to_unit()[channel]));
        (255.0 * lerp(through_hsv[channel], direct, rgb_share)).round() as u8
    }))
}

pub(super) fn between(keys: &[Palette], shares: &Shares, rules: &Interpolation) -> Result<Palette> {
    if keys.iter().all(|palette| *palette == keys[0]) {
        return Ok(keys[0].clone());
    }
    let tables: Vec<_> = keys.iter().map(Palette::table).collect();
    let (entries, next) = (tables[0].len(), keys.len() / 2);
    let kept = entries as f64 * shares.0[..next].iter().sum::<f64>();
    let entry = |index: usize| match rules.palette {
        PaletteBlend::Sweep => tables[next - usize::from(index as f64 + 1e-9 < kept)][index],
        _ => color(&tables.iter().map(|table| table[index]).collect::<Vec<_>>(), shares, rules),
    };
    Palette::of((0..entries).map(entry).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::base::testing::seeded(256))]
        #[test]
        fn a_colour_comes_back_from_hsv(channels in any::<[u8; 3]>()) {
            let back = from_hsv(to_hsv(Rgb(channels).to_unit()));
            prop_assert_eq!(back.map(|channel| (255.0 * channel).round() as u8), channels);
        }
    }
}
