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

/// Channels from 0 to 255.
type PaletteColor = [f64; 3];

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

/// Colours of `width` bytes each, of which three from `skip` on are red, green and blue.
fn from_hex(digits: &str, width: usize, skip: usize) -> Option<Vec<PaletteColor>> {
    let digits = digits.chars().filter(|digit| !digit.is_whitespace());
    let digits: Vec<u32> = digits.map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
    let channel = |color: &[u32], k: usize| f64::from(16 * color[2 * (skip + k)] + color[2 * (skip + k) + 1]);
    let colors = digits.chunks_exact(2 * width).map(|color| from_fn(|k| channel(color, k)));
    digits.len().is_multiple_of(2 * width).then(|| colors.collect())
}

/// The same saturation and value, `turns` further round the colour wheel.
fn turn_hue(color: PaletteColor, turns: f64) -> PaletteColor {
    let [red, green, blue] = color;
    let (high, low) = (red.max(green).max(blue), red.min(green).min(blue));
    let sixths = match high - low {
        0.0 => return color,
        range if high == red => (green - blue) / range,
        range if high == green => 2.0 + (blue - red) / range,
        range => 4.0 + (red - green) / range,
    };
    [5.0, 3.0, 1.0].map(|offset| {
        let phase = (offset + sixths + 6.0 * turns).rem_euclid(6.0);
        high - (high - low) * phase.min(4.0 - phase).clamp(0.0, 1.0)
    })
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
fn colors_of(part: &Element, warnings: &mut Vec<String>) -> Result<(usize, Vec<PaletteColor>)> {
    let from_hex = |digits: &str, width, skip| {
        from_hex(digits, width, skip).ok_or_else(|| {
            invalid!("line {}: the palette is not whole colours in hexadecimal digits", part.line)
        })
    };
    let is_rgba = part.get("format").is_some_and(|format| format.eq_ignore_ascii_case("rgba"));
    match part.name.as_str() {
        "color" => {
            let index = part.number("index")?.filter(|index| (0.0..ENTRIES as f64).contains(index));
            let index = index.ok_or_else(|| part.complaint("index", "a number from 0 to 255"))?;
            let with_alpha = part.numbers::<4>("rgba")?;
            if with_alpha.map(|[.., alpha]| alpha).or(part.number("a")?).is_some_and(|alpha| alpha < 255.0) {
                warnings.push("the palette's transparency is ignored".into());
            }
            let color = part.numbers("rgb")?.or(with_alpha.map(|[red, green, blue, _]| [red, green, blue]));
            Ok((index as usize, vec![color.ok_or_else(|| part.complaint("rgb", "3 numbers"))?]))
        }
        "colors" => Ok((0, from_hex(part.get("data").unwrap_or_default(), 4, 1)?)),
        "palette" if part.last_of(&["index0", "index1"]).is_some() => Ok((0, blended(part, warnings)?)),
        "palette" => Ok((0, from_hex(&part.text, if is_rgba { 4 } else { 3 }, 0)?)),
        _ => Ok((0, Vec::new())),
    }
}

/// `None` if the flame has no colours.
fn colors(head: &Element, parts: &[Element], warnings: &mut Vec<String>) -> Result<Option<Palette>> {
    let mut entries = [None; ENTRIES];
    let mut enter = |start: usize, colors: Vec<PaletteColor>| {
        entries[start..].iter_mut().zip(colors).for_each(|(entry, color)| *entry = Some(color));
    };
    for part in parts {
        let (start, colors) = colors_of(part, warnings)?;
        enter(start, colors);
    }
    let number = head.number("palette")?.filter(|number| *number >= 0.0);
    if let Some(number) = number {
        enter(0, numbered(number, head.number("hue")?.unwrap_or(0.0), warnings).unwrap_or_default());
    }
    if entries.iter().all(Option::is_none) {
        warnings.extend(number.is_none().then(|| "it has no palette, so frond's own is used".into()));
        return Ok(None);
    }
    // A gap is blended from the colours on each side, round the ends too.
    let nearest = |index: usize, stride: usize| {
        (0..ENTRIES)
            .find_map(|steps| Some((steps as f64, entries[(index + steps * stride) % ENTRIES]?)))
            .unwrap_or_default()
    };
    let color = |index: usize| {
        let ((back, before), (on, after)) = (nearest(index, ENTRIES - 1), nearest(index, 1));
        // flam3 adds whole levels to its bins, and so drops the fractions.
        Rgb(mix(before, after, back / (back + on).max(1.0)).map(|channel| (channel + 1e-6) as u8))
    };
    Palette::of((0..ENTRIES).map(color).collect()).map(Some)
}

pub(super) fn read(
    head: &Element,
    parts: &[Element],
    scene: &mut Scene,
    context: &mut Context,
) -> Result<()> {
    scene.color.palette = colors(head, parts, &mut context.warnings)?;
    scene.color.palette_mode = (head.get("palette_mode") == Some("linear")).then_some(PaletteMode::Linear);
    Ok(())
}

/// The palette's elements. `tag` is the flame's.
pub(super) fn write(tag: &mut XmlAttributes, scene: &Scene, _dialect: Dialect) -> String {
    if scene.color.palette_mode == Some(PaletteMode::Linear) {
        tag.text("palette_mode", "linear");
    }
    let mut text = "  <palette count=\"256\" format=\"RGB\">\n".to_owned();
    for row in scene.color.palette.clone().unwrap_or_default().table().chunks(8) {
        let digits: String =
            row.iter().flat_map(|color| color.0).map(|channel| format!("{channel:02X}")).collect();
        text += &format!("    {digits}\n");
    }
    text + "  </palette>\n"
}
