//! Reading PNG, with the chunks that state its orientation and its colour space.

use std::io::Read;

use super::exif::Exif;
use super::raster::{Raster, Warn};
use crate::base::error::{Result, invalid};
use crate::formats::picture::{ColorSpace, Transfer};
use crate::picture::Chromaticities;

/// The most bytes of EXIF data in hexadecimal.
const MAX_TEXT_BYTES: u64 = 1 << 20;

/// Each chunk's type and data. EXIF data may follow the pixels, where the decoder does not look.
fn chunks(file: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    let mut rest = file.get(8..).unwrap_or_default();
    let next = move || {
        let (length, after) = rest.split_first_chunk()?;
        let (kind, after) = after.split_at_checked(4)?;
        let (data, after) = after.split_at_checked(u32::from_be_bytes(*length) as usize)?;
        rest = after.get(4..)?;
        Some((kind, data))
    };
    std::iter::from_fn(next).take_while(|(kind, _)| kind != b"IEND")
}

fn chunk<'a>(file: &'a [u8], wanted: &[u8; 4]) -> Option<&'a [u8]> {
    chunks(file).find(|(kind, _)| kind == wanted).map(|(_, data)| data)
}

/// EXIF data as GIMP, darktable and older ImageMagick store it: a name, a length, and hexadecimal digits.
fn exif_in_text((kind, data): (&[u8], &[u8])) -> Option<Vec<u8>> {
    let name = data.strip_prefix(b"Raw profile type ")?;
    let (stored, mut text) = (name.strip_prefix(b"exif\0").or(name.strip_prefix(b"APP1\0"))?, String::new());
    match kind {
        b"tEXt" => stored.take(MAX_TEXT_BYTES).read_to_string(&mut text).ok()?,
        b"zTXt" => flate2::bufread::ZlibDecoder::new(stored.get(1..)?)
            .take(MAX_TEXT_BYTES)
            .read_to_string(&mut text)
            .ok()?,
        _ => return None,
    };
    let digits: String = text.split_whitespace().skip(2).collect();
    digits.as_bytes().chunks(2).map(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok()).collect()
}

/// The space that a cICP chunk states. An unknown one is reported.
fn coded_space(file: &[u8], warn: Warn) -> Option<ColorSpace> {
    let &[primaries, transfer, _, is_full_range] = chunk(file, b"cICP")? else { return None };
    let known = Chromaticities::CODED.iter().find(|(code, _)| *code == primaries);
    let space = known.zip(Transfer::of_code(transfer)).filter(|_| is_full_range == 1);
    if space.is_none() {
        let range = if is_full_range == 1 { "full" } else { "narrow" };
        warn(&format!(
            "its cICP chunk (primaries {primaries}, transfer {transfer}, {range} range) is left out"
        ));
    }
    space.map(|(&(_, chromaticities), transfer)| ColorSpace { chromaticities, transfer })
}

/// The space that gAMA and cHRM state, unless an sRGB chunk overrides them.
fn calibrated_space(file: &[u8]) -> Option<ColorSpace> {
    let numbers = |kind| -> Vec<f32> {
        let words = chunk(file, kind).unwrap_or_default().as_chunks().0.iter();
        words.map(|word| u32::from_be_bytes(*word) as f32 / 1e5).collect()
    };
    let chromaticities = match *numbers(b"cHRM").as_chunks().0 {
        [white, red, green, blue] => Some(Chromaticities([red, green, blue, white])),
        _ => None,
    };
    let chromaticities =
        chromaticities.filter(|own| own.to_srgb().is_some() && !own.is_near(Chromaticities::SRGB));
    let transfer = match numbers(b"gAMA")[..] {
        // Programs write 1/2.2 for sRGB.
        [gamma] if chromaticities.is_none() && (0.445..0.46).contains(&gamma) => Transfer::Srgb,
        [gamma] if (0.01..100.0).contains(&gamma) => Transfer::Gamma(gamma.recip()),
        _ => Transfer::Srgb,
    };
    let space = ColorSpace { chromaticities: chromaticities.unwrap_or(Chromaticities::SRGB), transfer };
    chunk(file, b"sRGB").is_none().then_some(space)
}

pub(super) fn decode(file: &[u8], warn: Warn) -> Result<Raster> {
    if chunk(file, b"CgBI").is_some() {
        return Err(invalid!(
            "this is Apple's CgBI variant of PNG, which frond does not read; convert it on a Mac with \
             `sips -s format png IN -o out.png`"
        ));
    }
    let mut raster = Raster::decode(file, image::ImageFormat::Png)?;
    let exif = chunk(file, b"eXIf").map(<[u8]>::to_vec).or_else(|| chunks(file).find_map(exif_in_text));
    raster.orientation = exif.and_then(|exif| Exif::new(&exif).orientation());
    let coded = coded_space(file, warn);
    // A profile beside cICP says the same, except that it can only approximate HDR.
    if raster.profile.is_none() || coded.is_some_and(|space| space.transfer.is_hdr()) {
        if raster.profile.is_none() && chunk(file, b"iCCP").is_some() {
            warn("its colour profile is damaged, and is left out");
        }
        let has_color = raster.image.color().has_color();
        let is_srgb = |space: &ColorSpace| {
            space.transfer == Transfer::Srgb && (space.chromaticities == Chromaticities::SRGB || !has_color)
        };
        let space = coded.or_else(|| calibrated_space(file)).filter(|space| !is_srgb(space));
        raster.profile = space.and_then(|space| space.profile(has_color));
    }
    Ok(raster)
}
