//! Every form of a flame's palette.

use std::array::from_fn;
use std::path::PathBuf;
use std::sync::LazyLock;

use super::attributes::XmlAttributes;
use super::context::Context;
use super::xml::Element;
use crate::base::error::{Result, invalid};
use crate::formats::text;
use crate::formula::variations::Dialect;
use crate::scene::{Palette, PaletteMode, Rgb, Scene};

const ENTRIES: usize = 256;

/// The most entries of one of Fractorium's palettes.
const MOST_ENTRIES: usize = 1 << 16;

/// Red, green, blue and alpha, from 0 to 255. The colour is premultiplied.
type PaletteColor = [f64; 4];

/// The text of the palette file of the user's flam3, if there is one.
static INSTALLED: LazyLock<Option<String>> = LazyLock::new(|| {
    let usual = ["/usr/share", "/usr/local/share", "/opt/homebrew/share", "/opt/local/share"]
        .map(|folder| PathBuf::from(folder).join("flam3/flam3-palettes.xml"));
    // On Windows it lies beside flam3's programs.
    let programs = std::env::var_os("PATH").unwrap_or_default();
    let beside = std::env::split_paths(&programs).map(|folder| folder.join("flam3-palettes.xml"));
    let paths: Vec<PathBuf> = match std::env::var_os("flam3_palettes") {
        Some(path) => vec![path.into()],
        None => usual.into_iter().chain(beside).collect(),
    };
    paths.iter().find_map(|path| Some(text::decode(&text::read_bytes(path, text::MAX_TEXT_BYTES).ok()?)))
});

/// Colours of `width` bytes each: `skip` that mean nothing, then red, green, blue and perhaps alpha.
fn from_hex(digits: &str, width: usize, skip: usize) -> Option<Vec<PaletteColor>> {
    let digits = digits.chars().filter(|digit| !digit.is_whitespace());
    let digits: Vec<u32> = digits.map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
    let channel = |color: &[u32], k: usize| f64::from(16 * color[2 * (skip + k)] + color[2 * (skip + k) + 1]);
    let colors = digits
        .chunks_exact(2 * width)
        .map(|color| from_fn(|k| if skip + k < width { channel(color, k) } else { 255.0 }));
    digits.len().is_multiple_of(2 * width).then(|| colors.collect())
}

/// The same saturation and value, `turns` further round the colour wheel.
fn turn_hue(color: PaletteColor, turns: f64) -> PaletteColor {
    let [red, green, blue, alpha] = color;
    let (high, low) = (red.max(green).max(blue), red.min(green).min(blue));
    let sixths = match high - low {
        0.0 => return color,
        range if high == red => (green - blue) / range,
        range if high == green => 2.0 + (blue - red) / range,
        range => 4.0 + (red - green) / range,
    };
    let [red, green, blue] = [5.0, 3.0, 1.0].map(|offset| {
        let phase = (offset + sixths + 6.0 * turns).rem_euclid(6.0);
        high - (high - low) * phase.min(4.0 - phase).clamp(0.0, 1.0)
    });
    [red, green, blue, alpha]
}

fn numbered(number: f64, hue: f64, warnings: &mut Vec<String>) -> Option<Vec<PaletteColor>> {
    let find = || {
        let (_, rest) = INSTALLED.as_ref()?.split_once(&format!("number=\"{number}\""))?;
        from_hex(rest.split_once("data=\"")?.1.split('"').next()?, 4, 1)
    };
    let colors = find();
    if colors.is_none() {
        warnings.push(format!(
            "flam3's palette {number} is not installed, so the colours are not the artist's; \
             set flam3_palettes to the path of flam3-palettes.xml"
        ));
    }
    Some(colors?.into_iter().map(|color| turn_hue(color, hue)).collect())
}

/// The oldest form: a blend of two numbered palettes.
fn blended(part: &Element, warnings: &mut Vec<String>) -> Result<Vec<PaletteColor>> {
    let blend = part.number("blend")?.unwrap_or(0.5);
    let mut side = |index: &str, hue: &str| -> Result<Vec<PaletteColor>> {
        Ok(numbered(part.number(index)?.unwrap_or(0.0), part.number(hue)?.unwrap_or(0.0), warnings)
            .unwrap_or_default())
    };
    let (first, second) = (side("index0", "hue0")?, side("index1", "hue1")?);
    Ok(first.into_iter().zip(second).map(|(a, b)| mix(a, b, blend)).collect())
}

fn mix(a: PaletteColor, b: PaletteColor, part: f64) -> PaletteColor {
    from_fn(|channel| a[channel] + part * (b[channel] - a[channel]))
}

/// The colours that one element gives, and the entry at which they start.
fn colors_of(part: &Element, room: usize, warnings: &mut Vec<String>) -> Result<(usize, Vec<PaletteColor>)> {
    let from_hex = |digits: &str, width, skip| {
        from_hex(digits, width, skip).ok_or_else(|| {
            invalid!("line {}: the palette is not whole colours in hexadecimal digits", part.line)
        })
    };
    let is_rgba = part.get("format").is_some_and(|format| format.eq_ignore_ascii_case("rgba"));
    match part.name.as_str() {
        "color" => {
            let index = part.number("index")?.filter(|index| (0.0..room as f64).contains(index));
            let index =
                index.ok_or_else(|| part.complaint("index", &format!("a number from 0 to {}", room - 1)))?;
            let with_alpha = part.numbers::<4>("rgba")?;
            let color = part.numbers("rgb")?.or(with_alpha.map(|[red, green, blue, _]| [red, green, blue]));
            let [red, green, blue] = color.ok_or_else(|| part.complaint("rgb", "3 numbers"))?;
            let alpha = with_alpha.map(|[.., alpha]| alpha).or(part.number("a")?).unwrap_or(255.0);
            let share = alpha.clamp(0.0, 255.0) / 255.0;
            Ok((index as usize, vec![[red, green, blue, 255.0].map(|level| level * share)]))
        }
        "colors" => Ok((0, from_hex(part.get("data").unwrap_or_default(), 4, 1)?)),
        "palette" if part.last_of(&["index0", "index1"]).is_some() => Ok((0, blended(part, warnings)?)),
        "palette" => Ok((0, from_hex(&part.text, if is_rgba { 4 } else { 3 }, 0)?)),
        _ => Ok((0, Vec::new())),
    }
}

/// `None` if the flame has no colours.
fn entries(head: &Element, parts: &[Element], context: &mut Context) -> Result<Option<Vec<PaletteColor>>> {
    let room = if context.dialect == Dialect::Fractorium { MOST_ENTRIES } else { ENTRIES };
    let (mut entries, warnings) = (vec![None; ENTRIES], &mut context.warnings);
    let mut enter = |start: usize, colors: Vec<PaletteColor>| {
        entries.resize(entries.len().max(start + colors.len()).min(room), None);
        entries[start..].iter_mut().zip(colors).for_each(|(entry, color)| *entry = Some(color));
    };
    for part in parts {
        let (start, colors) = colors_of(part, room, warnings)?;
        enter(start, colors);
    }
    let (number, hue) = (head.number("palette")?.filter(|number| *number >= 0.0), head.number("hue")?);
    if let Some(number) = number {
        let hue = hue.filter(|_| context.dialect != Dialect::Fractorium).unwrap_or(0.0);
        enter(0, numbered(number, hue, warnings).unwrap_or_default());
    }
    if entries.iter().all(Option::is_none) {
        warnings.extend(number.is_none().then(|| "it has no palette, so frond's own is used".into()));
        return Ok(None);
    } else if context.dialect != Dialect::Flam3 {
        return Ok(Some(entries.into_iter().map(Option::unwrap_or_default).collect()));
    }
    // A gap is blended from the colours on each side, round the ends too.
    let nearest = |index: usize, stride: usize| {
        (0..ENTRIES)
            .find_map(|steps| Some((steps as f64, entries[(index + steps * stride) % ENTRIES]?)))
            .unwrap_or_default()
    };
    let color = |index: usize| {
        let ((back, before), (on, after)) = (nearest(index, ENTRIES - 1), nearest(index, 1));
        mix(before, after, back / (back + on).max(1.0))
    };
    Ok(Some((0..ENTRIES).map(color).collect()))
}

/// The palette, and its alpha if it has any. Only flam3 lets alpha thin a point. In Ember it darkens it.
fn straightened(entries: &[PaletteColor], context: &mut Context) -> Result<(Palette, Option<Vec<f64>>)> {
    let has_alpha = context.dialect == Dialect::Flam3 && entries.iter().any(|color| color[3] < 255.0);
    if has_alpha && entries.iter().any(|color| color.iter().any(|level| *level > color[3] + 1e-6)) {
        context.ignored.push("palette colours that are brighter than their alpha".into());
    }
    let color = |color: &PaletteColor| {
        let gain = if has_alpha && color[3] > 0.0 { 255.0 / color[3] } else { 1.0 };
        // flam3 adds whole levels to its bins, and so drops the fractions.
        Rgb(from_fn(|channel| (color[channel] * gain + 1e-6) as u8))
    };
    let alphas = has_alpha.then(|| entries.iter().map(|color| (color[3] + 1e-6).floor() / 255.0).collect());
    Ok((Palette::of(entries.iter().map(color).collect())?, alphas))
}

pub(super) fn read(
    head: &Element,
    parts: &[Element],
    scene: &mut Scene,
    context: &mut Context,
) -> Result<()> {
    let color = &mut scene.color;
    if let Some(entries) = entries(head, parts, context)? {
        let (palette, alphas) = straightened(&entries, context)?;
        (color.palette, color.palette_alpha) = (Some(palette), alphas);
    }
    let is_linear =
        |by_default| head.get("palette_mode").map_or(by_default, |mode| mode.eq_ignore_ascii_case("linear"));
    (color.palette_span, color.palette_mode) = match context.dialect {
        Dialect::Flam3 => (None, is_linear(false).then_some(PaletteMode::Linear)),
        Dialect::Apophysis | Dialect::Fractorium => {
            (Some(255.0), is_linear(context.dialect == Dialect::Fractorium).then_some(PaletteMode::Linear))
        }
        Dialect::JWildfire => {
            let layer = parts.iter().find(|part| part.name == "layer").unwrap_or(head);
            if layer.get("gradient_map").is_some_and(|file| !file.is_empty()) {
                context
                    .warnings
                    .push("its gradient_map is another file, so its palette gives the colours".into());
            }
            let is_smooth = layer.get("smooth_gradient") == Some("1");
            (Some(254.0), Some(if is_smooth { PaletteMode::Linear } else { PaletteMode::Nearest }))
        }
    };
    Ok(())
}

/// The palette's elements. `tag` is the flame's.
pub(super) fn write(tag: &mut XmlAttributes, scene: &Scene, dialect: Dialect) -> String {
    let is_linear = scene.color.palette_mode == Some(PaletteMode::Linear);
    match dialect {
        Dialect::JWildfire => tag.text("smooth_gradient", u8::from(is_linear)),
        Dialect::Flam3 if !is_linear => {}
        _ => tag.text("palette_mode", if is_linear { "linear" } else { "step" }),
    }
    let palette = scene.color.palette.clone().unwrap_or_default();
    let table = palette.table();
    if let Some(alphas) = scene.color.alpha_table().filter(|_| dialect == Dialect::Flam3) {
        let element = |(index, (Rgb([red, green, blue]), alpha)): (usize, (Rgb, f64))| {
            format!(
                "  <color index=\"{index}\" rgba=\"{red} {green} {blue} {}\"/>\n",
                (255.0 * alpha).round()
            )
        };
        return table.into_iter().zip(alphas).enumerate().map(element).collect();
    }
    let is_long =
        dialect == Dialect::Fractorium && (ENTRIES..=MOST_ENTRIES).contains(&palette.colors().len());
    let colors = if is_long { palette.colors() } else { &table };
    let mut text = format!("  <palette count=\"{}\" format=\"RGB\">\n", colors.len());
    for row in colors.chunks(8) {
        let digits: String =
            row.iter().flat_map(|color| color.0).map(|channel| format!("{channel:02X}")).collect();
        text += &format!("    {digits}\n");
    }
    text + "  </palette>\n"
}
