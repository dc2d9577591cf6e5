//! The flame that flam3 and Fractorium store in the PNGs and JPEGs that they draw.

use std::io::{self, ErrorKind, Read, Seek};

use flate2::read::ZlibDecoder;

use crate::base::error::{Result, invalid};
use crate::formats::text;

const PNG_KEYWORDS: [&[u8]; 2] = [b"flam3_genome\0", b"ember_genome\0"];
const JPEG_PREFIXES: [&[u8]; 2] = [b"flam3_genome: ", b"genome: "];

/// The most of a flame, packed or not.
const MAX_BYTES: u64 = 32 << 20;

fn bytes<const N: usize>(input: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes).map(|()| bytes)
}

fn limited(input: impl Read) -> io::Result<Vec<u8>> {
    let mut all = Vec::new();
    if input.take(MAX_BYTES + 1).read_to_end(&mut all)? as u64 > MAX_BYTES {
        return Err(io::Error::other(format!("it is past the limit of {} MiB", MAX_BYTES >> 20)));
    }
    Ok(all)
}

/// The text of a chunk, from what follows its keyword.
fn chunk_text(kind: &[u8], body: &[u8]) -> io::Result<Vec<u8>> {
    let (is_packed, text) = match (kind, body) {
        (b"zTXt", [_, text @ ..]) => (true, text),
        // A language and a translated keyword come first.
        (b"iTXt", [flag, _, rest @ ..]) => {
            (*flag != 0, rest.splitn(3, |byte| *byte == 0).nth(2).unwrap_or_default())
        }
        _ => (false, body),
    };
    if is_packed { limited(ZlibDecoder::new(text)) } else { Ok(text.to_vec()) }
}

fn in_png(input: &mut (impl Read + Seek)) -> io::Result<Option<Vec<u8>>> {
    input.seek_relative(6)?;
    loop {
        let (length, kind) = (u32::from_be_bytes(bytes(input)?), bytes::<4>(input)?);
        let mut left = i64::from(length);
        if &kind == b"IEND" {
            return Ok(None);
        } else if [b"tEXt", b"zTXt", b"iTXt"].contains(&&kind) && left > PNG_KEYWORDS[0].len() as i64 {
            let keyword: [u8; PNG_KEYWORDS[0].len()] = bytes(input)?;
            left -= keyword.len() as i64;
            if PNG_KEYWORDS.contains(&&keyword[..]) {
                let body = limited(input.by_ref().take(left as u64))?;
                let sum = crc32fast::hash(&[&kind[..], &keyword, &body].concat());
                if bytes(input).ok() != Some(sum.to_be_bytes()) {
                    return Err(io::Error::other("its checksum is wrong"));
                }
                return chunk_text(&kind, &body).map(Some);
            }
        }
        input.seek_relative(left + 4)?;
    }
}

/// Comments come before the first scan.
fn in_jpeg(input: &mut (impl Read + Seek)) -> io::Result<Option<Vec<u8>>> {
    const START_OF_SCAN: u8 = 0xda;
    const COMMENT: u8 = 0xfe;
    loop {
        let [0xff, marker, high, low] = bytes(input)? else { return Ok(None) };
        let length = u16::from_be_bytes([high, low]).saturating_sub(2);
        match marker {
            START_OF_SCAN => return Ok(None),
            COMMENT => {
                let comment = limited(input.by_ref().take(length.into()))?;
                if let Some(text) = JPEG_PREFIXES.iter().find_map(|prefix| comment.strip_prefix(*prefix)) {
                    return Ok(Some(text.to_vec()));
                }
            }
            _ => input.seek_relative(length.into())?,
        }
    }
}

/// The text of the flame in a PNG or a JPEG, if it has one. No pixel is decoded.
pub(crate) fn read(mut input: impl Read + Seek) -> Result<Option<String>> {
    let found = input.rewind().and_then(|()| match bytes(&mut input)? {
        [0xff, 0xd8] => in_jpeg(&mut input),
        [0x89, b'P'] => in_png(&mut input),
        _ => Ok(None),
    });
    match found {
        Ok(found) => Ok(found.map(|bytes| text::decode(&bytes)).filter(|text| text.contains("<flame"))),
        Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => Ok(None),
        Err(cause) => Err(invalid!("the flame in this picture cannot be read: {cause}; use its .flame file")),
    }
}
