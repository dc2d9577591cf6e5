//! PNG files, which carry the scene that they show.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Seek, Write};
use std::path::Path;

use crate::error::{Result, invalid};
use crate::formats::text::MAX_TEXT_BYTES;

pub(crate) const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";

/// The keyword of the iTXt chunk that holds the scene's TOML.
const KEYWORD: &str = "frond:scene";

/// Writes sRGB rows from the top. `samples` holds RGB or RGBA, with 16-bit values big-endian.
pub(super) fn write(
    out: impl Write,
    [width, height]: [u32; 2],
    has_alpha: bool,
    depth: png::BitDepth,
    samples: &[u8],
    scene: &str,
) -> io::Result<()> {
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(if has_alpha { png::ColorType::Rgba } else { png::ColorType::Rgb });
    encoder.set_depth(depth);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    if !scene.is_empty() {
        encoder.add_itxt_chunk(KEYWORD.to_owned(), scene.to_owned())?;
    }
    let mut writer = encoder.write_header()?;
    writer.write_image_data(samples)?;
    Ok(writer.finish()?)
}

/// The scene's text, read without decoding a pixel.
pub(crate) fn carried_scene(input: impl BufRead + Seek) -> Result<String> {
    let damaged = |cause: png::DecodingError| invalid!("the PNG is damaged: {cause}");
    let reader = png::Decoder::new(input).read_info().map_err(damaged)?;
    let found = reader.info().utf8_text.iter().find(|chunk| chunk.keyword == KEYWORD);
    let mut chunk = found.cloned().ok_or_else(|| {
        invalid!("this PNG carries no scene; only those that frond drew do, and other programs drop it when they save")
    })?;
    chunk.decompress_text_with_limit(MAX_TEXT_BYTES as usize).and_then(|()| chunk.get_text()).map_err(damaged)
}

/// `None` unless `path` is a plain file and a PNG. A picture of any size is read only in part.
pub(crate) fn carried_scene_of_file(path: &Path) -> Result<Option<String>> {
    let Some(file) = path.is_file().then(|| File::open(path).ok()).flatten() else { return Ok(None) };
    let mut input = BufReader::new(file);
    let is_png = input.fill_buf().is_ok_and(|head| head.starts_with(SIGNATURE));
    is_png.then(|| carried_scene(input).map_err(|error| error.within(path.display()))).transpose()
}
