//! Reading a Deep Zoom pyramid: the tiles of its top level, joined.

use std::path::Path;

use super::raster::{Warn, reserve};
use super::read::{MAX_FILE_BYTES, decode};
use crate::base::error::{Result, invalid};
use crate::formats::picture::tiles_folder;
use crate::formats::text;
use crate::picture::{Photo, Pixels};

/// Whether a file that starts with `head` is a `.dzi`.
pub(crate) fn is_descriptor(head: &[u8]) -> bool {
    let text = text::decode(&head[..head.len().min(1024)]);
    text.trim_start().starts_with('<') && text.contains("<Image") && text.contains("/deepzoom/")
}

fn attribute<'a>(text: &'a str, name: &str) -> Result<&'a str> {
    let value = text.split_once(&format!("{name}=")).and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    let is_word = |value: &&str| !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_alphanumeric());
    value.filter(is_word).ok_or_else(|| invalid!("`{name}` is missing or damaged; write the pyramid again"))
}

pub(super) fn read(path: &Path, descriptor: &[u8], warn: Warn) -> Result<Photo> {
    let text = text::decode(descriptor);
    let number = |name: &str| -> Result<u32> {
        attribute(&text, name)?
            .parse()
            .map_err(|_| invalid!("`{name}` is not a whole number; write the pyramid again"))
    };
    let (size, step, overlap) =
        ([number("Width")?, number("Height")?], number("TileSize")?.max(1), number("Overlap")?);
    Photo::check_size(size)?;
    let level = tiles_folder(path).join(size[0].max(size[1]).next_power_of_two().ilog2().to_string());
    let extension = attribute(&text, "Format")?;
    let open = |[column, row]: [u32; 2], warn: Warn| {
        let path = level.join(format!("{column}_{row}.{extension}"));
        decode(&text::read_bytes(&path, MAX_FILE_BYTES)?, warn).map_err(|error| error.within(path.display()))
    };
    let first = open([0; 2], warn)?;
    let format = first.pixels.format;
    reserve(size, 4 * format.words(), descriptor)?;
    let mut whole = first.with_pixels(Pixels::new(size, format)?);
    let [columns, rows] = size.map(|side| side.div_ceil(step));
    for place @ [column, row] in (0..rows).flat_map(|row| (0..columns).map(move |column| [column, row])) {
        let (tile, origin) =
            (open(place, &|_| ())?, place.map(|index| (index * step).saturating_sub(overlap)));
        let fits = |axis: usize| {
            let end = (place[axis] * step).saturating_add(step).min(size[axis]);
            (end..=size[axis]).contains(&(origin[axis] + tile.pixels.size[axis]))
        };
        if !(fits(0) && fits(1)) {
            return Err(invalid!("the tile {column}_{row} does not fit its place; write the pyramid again"));
        }
        whole.pixels.paste(origin, &tile.converted(format).pixels);
        whole.has_color |= tile.has_color;
        whole.has_alpha |= tile.has_alpha;
    }
    Ok(whole)
}
