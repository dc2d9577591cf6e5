//! PNG files, which carry the scene that they show.

use std::io::{self, BufRead, BufReader, Seek, Write};
use std::path::Path;

use image::codecs::png::PngEncoder;

use super::{ColorSpace, Encoder, ImageMetadata, PixelLayout, Strip, Transfer, genome, whole};
use crate::base::error::{Error, Result, invalid};
use crate::formats::deflate::{self, Adler32, ZLIB_HEADER};
use crate::formats::filesystem::open_input;
use crate::formats::text::MAX_TEXT_BYTES;

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";

/// The keyword of the iTXt chunk that holds the scene's TOML.
pub(super) const KEYWORD: &str = "frond:scene";

const METRES_AN_INCH: f64 = 0.0254;

/// How the frames of an APNG are played.
#[derive(Clone, Debug)]
pub(crate) struct Playback {
    /// The seconds of each frame, as a fraction.
    pub delays: Vec<[u16; 2]>,
    /// 0 is for ever.
    pub plays: u32,
}

/// A PNG or an APNG, written strip by strip. Threads pack the strips, and each becomes a chunk.
pub(crate) struct PngWriter<W> {
    out: W,
    size: [u32; 2],
    playback: Option<Playback>,
    frame: u32,
    row: u32,
    /// Of the frame so far.
    adler: Adler32,
    /// The number of the next chunk of an APNG's frames.
    sequence: u32,
}

fn chunk(out: &mut impl Write, kind: &[u8; 4], parts: &[&[u8]]) -> io::Result<()> {
    let length: usize = parts.iter().map(|part| part.len()).sum();
    out.write_all(&(length as u32).to_be_bytes())?;
    let mut sum = crc32fast::Hasher::new();
    for part in [&kind[..]].iter().chain(parts) {
        sum.update(part);
        out.write_all(part)?;
    }
    out.write_all(&sum.finalize().to_be_bytes())
}

/// States a colour space by its numbers where PNG has chunks for them, and otherwise by its profile.
fn color_chunks(out: &mut impl Write, profile: &[u8]) -> io::Result<()> {
    let space = ColorSpace::of_profile(profile);
    if let Some(ColorSpace { chromaticities, transfer: Transfer::Gamma(power) }) = space {
        let scaled = |value: f32| ((value * 1e5).round() as u32).to_be_bytes();
        let [red, green, blue, white] = chromaticities.0.map(|point| point.map(scaled));
        chunk(out, b"gAMA", &[&scaled(power.recip())])?;
        return chunk(out, b"cHRM", &[[white, red, green, blue].as_flattened().as_flattened()]);
    }
    if let Some(codes) = space.and_then(ColorSpace::codes) {
        chunk(out, b"cICP", &[&codes, &[0, 1]])?;
    }
    chunk(out, b"iCCP", &[b"profile\0\0", &deflate::zlib(profile)?])
}

impl<W: Write> PngWriter<W> {
    /// The samples must be whole numbers.
    pub fn new(mut out: W, metadata: &ImageMetadata, playback: Option<Playback>) -> io::Result<Self> {
        let PixelLayout { size, channels, sample } = metadata.layout;
        let color_type = [0, 4, 2, 6][usize::from(channels) - 1];
        out.write_all(SIGNATURE)?;
        let form = [8 * sample.bytes() as u8, color_type, 0, 0, 0];
        chunk(&mut out, b"IHDR", &[size.map(u32::to_be_bytes).as_flattened(), &form])?;
        match &metadata.profile {
            Some(profile) => color_chunks(&mut out, profile)?,
            None => chunk(&mut out, b"sRGB", &[&[0]])?,
        }
        if let Some(dpi) = metadata.dpi {
            let per_metre = ((dpi / METRES_AN_INCH).round() as u32).to_be_bytes();
            chunk(&mut out, b"pHYs", &[&per_metre, &per_metre, &[1]])?;
        }
        if let Some((keyword, text)) = &metadata.note {
            chunk(&mut out, b"iTXt", &[keyword.as_bytes(), &[0; 5], text.as_bytes()])?;
        }
        if let Some(Playback { delays, plays }) = &playback {
            chunk(&mut out, b"acTL", &[&(delays.len() as u32).to_be_bytes(), &plays.to_be_bytes()])?;
        }
        Ok(Self { out, size, playback, frame: 0, row: 0, adler: Adler32::of(&[]), sequence: 0 })
    }

    fn next_in_sequence(&mut self) -> [u8; 4] {
        self.sequence += 1;
        (self.sequence - 1).to_be_bytes()
    }

    pub fn put(&mut self, strips: &[Strip]) -> io::Result<()> {
        for (strip, packed) in strips.iter().zip(Strip::pack_all(strips)?) {
            let is_first = self.row == 0;
            let delay = self.playback.as_ref().and_then(|playback| playback.delays.get(self.frame as usize));
            if is_first && let Some(&delay) = delay {
                let (number, size) = (self.next_in_sequence(), self.size.map(u32::to_be_bytes));
                let delay = delay.map(u16::to_be_bytes);
                let parts = [&number[..], size.as_flattened(), &[0; 8], delay.as_flattened(), &[0; 2]];
                chunk(&mut self.out, b"fcTL", &parts)?;
            }
            self.row += strip.layout.size[1];
            self.adler = self.adler.then(packed.adler);
            let (is_last, trailer) = (self.row == self.size[1], self.adler.zlib_trailer());
            let head = if is_first { &ZLIB_HEADER[..] } else { &[] };
            let tail = if is_last { &trailer[..] } else { &[] };
            if self.frame == 0 {
                chunk(&mut self.out, b"IDAT", &[head, &packed.fragment, tail])?;
            } else {
                let number = self.next_in_sequence();
                chunk(&mut self.out, b"fdAT", &[&number, head, &packed.fragment, tail])?;
            }
            if is_last {
                (self.frame, self.row, self.adler) = (self.frame + 1, 0, Adler32::of(&[]));
            }
        }
        Ok(())
    }

    pub fn end(&mut self) -> io::Result<()> {
        chunk(&mut self.out, b"IEND", &[])?;
        self.out.flush()
    }
}

impl<W: Write + Send> Encoder for PngWriter<W> {
    fn put(&mut self, strips: Vec<Strip>) -> io::Result<()> {
        Self::put(self, &strips)
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        self.end()
    }
}

/// Writes a volume's slice or a texture: whole numbers in this machine's byte order, with no colour space.
///
/// These need nothing that [`PngWriter`] is for. The crate's deflate cannot be made in fragments, and
/// is about four times as fast on one thread.
pub(crate) fn write_untagged(out: impl Write, layout: PixelLayout, samples: &[u8]) -> io::Result<()> {
    whole::encode(PngEncoder::new(out), &ImageMetadata::plain(layout), samples).map_err(io::Error::other)
}

/// The text of frond's scene, or else of another program's flame, read without decoding a pixel.
pub(crate) fn carried_scene(mut input: impl BufRead + Seek) -> Result<String> {
    let damaged = |cause: png::DecodingError| invalid!("the PNG is damaged: {cause}");
    let found = png::Decoder::new(&mut input)
        .read_info()
        .map(|reader| reader.info().utf8_text.iter().find(|chunk| chunk.keyword == KEYWORD).cloned());
    if let Ok(Some(mut chunk)) = found {
        let text = chunk.decompress_text_with_limit(MAX_TEXT_BYTES as usize).and_then(|()| chunk.get_text());
        return text.map_err(damaged);
    }
    genome::read(input)?.ok_or_else(|| match found {
        Err(cause) => damaged(cause),
        Ok(_) => invalid!(
            "this PNG carries no scene; only those that frond, flam3 or Fractorium drew do, and other \
             programs drop it when they save"
        ),
    })
}

/// The scene that a PNG file carries.
pub(crate) fn read_scene(path: &Path) -> Result<String> {
    carried_scene(BufReader::new(open_input(path).map_err(|cause| Error::reading(path, cause))?))
}
