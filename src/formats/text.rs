//! The one way in for text: files as editors, spreadsheets and web pages leave them.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::error::{Error, Result};

/// The most bytes of a scene, palette or table.
pub(crate) const MAX_TEXT_BYTES: u64 = 256 << 20;

/// Reads a file, or standard input for `-`, and refuses more than `limit` bytes.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let fail = |source| Error::reading(path, source);
    let too_large =
        || Error::Limit(format!("{}: larger than the limit of {} MiB", path.display(), limit >> 20));
    let mut bytes = Vec::new();
    if path == Path::new("-") {
        std::io::stdin().take(limit + 1).read_to_end(&mut bytes).map_err(fail)?;
    } else {
        let file = crate::formats::filesystem::open_input(path).map_err(fail)?;
        if file.metadata().map_err(fail)?.len() > limit {
            return Err(too_large());
        }
        file.take(limit + 1).read_to_end(&mut bytes).map_err(fail)?;
    }
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// Refuses `what` for its length, which is far quicker than finding its real fault.
pub(crate) fn check_length(what: &str, bytes: usize, mebibytes: usize) -> Result<()> {
    if bytes > mebibytes << 20 {
        return Err(Error::Limit(format!("{what} is longer than the limit of {mebibytes} MiB")));
    }
    Ok(())
}

/// Decodes UTF-8, UTF-16 or Windows-1252. Every line then ends in `\n`, and the text ends at a
/// DOS Ctrl-Z.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let text = match (Encoding::for_bom(bytes), unmarked_utf16(bytes), std::str::from_utf8(bytes)) {
        (Some((encoding, _)), ..) | (None, Some(encoding), _) => encoding.decode(bytes).0,
        (None, None, Ok(text)) => text.into(),
        // A file that two programs have saved can hold both.
        (None, None, Err(_)) => (bytes.utf8_chunks())
            .flat_map(|chunk| {
                [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
            })
            .collect::<String>()
            .into(),
    };
    let text = text.split('\u{1a}').next().unwrap_or_default();
    // A second conversion to CRLF leaves two CRs, and joined files leave marks in the middle.
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").replace('\u{feff}', "")
}

/// Mostly ASCII text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(512)];
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 4 && even <= odd / 8 => Some(UTF_16LE),
        (even, odd) if even > head.len() / 4 && odd <= even / 8 => Some(UTF_16BE),
        _ => None,
    }
}

/// Replaces typographers' minus signs and spaces, and full-width digits, with those of the keyboard.
pub(crate) fn plain(text: &str) -> String {
    let replace = |character: char| match character {
        '\u{2212}' | '\u{2010}'..='\u{2014}' | '\u{fe63}' | '\u{ff0d}' => Some('-'),
        '\u{2044}' | '\u{2215}' => Some('/'),
        '\u{ff0b}'..='\u{ff19}' => char::from_u32(u32::from(character) - 0xfee0),
        '\u{200b}' | '\u{2060}' => None,
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => Some(' '),
        other => Some(other),
    };
    text.chars().filter_map(replace).collect()
}

/// What lies in a Markdown fence, if that is the whole text. Its lines keep their numbers.
pub(crate) fn unfenced(text: &str) -> &str {
    let inside = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("\n```"));
    inside.and_then(|inside| inside.get(inside.find('\n')?..)).unwrap_or(text)
}

/// A finite number as people type it: `-.5`, `−1e-3`, `1/3` or `25%`.
pub(crate) fn number(word: &str) -> Option<f64> {
    let word = plain(word);
    let decimal = |text: &str| text.trim().parse::<f64>().ok().filter(|value| value.is_finite());
    let value = match (word.split_once('/'), word.trim_end().strip_suffix('%')) {
        (Some((above, below)), _) => decimal(above)? / decimal(below)?,
        (None, Some(percent)) => decimal(&format!("{}e-2", percent.trim()))?,
        (None, None) => decimal(&word)?,
    };
    value.is_finite().then_some(value)
}

/// A word from a file, made fit to quote in a message.
pub(crate) fn excerpt(word: &str) -> String {
    const LONGEST: usize = 40;
    let shown = word
        .chars()
        .take(LONGEST)
        .map(|character| if character.is_control() { '\u{fffd}' } else { character });
    shown.chain(word.chars().nth(LONGEST).map(|_| '…')).collect()
}

/// A finite number as a person types it into a flag or a field, which may be a fraction.
pub(crate) fn typed_number(word: &str) -> Option<f64> {
    number(plain(word).trim()).filter(|number| number.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        let clean = "Lévy {\n0.5 1\n}\n";
        let utf16 =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        let marked = format!("\u{feff}{clean}");
        let saved = [
            marked.as_bytes().to_vec(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(clean, u16::to_le_bytes),
            utf16(clean, u16::to_be_bytes),
            b"L\xe9vy {\r\n0.5 1\r\n}\r\n\x1ajunk".to_vec(),
            clean.replace('\n', "\r").into_bytes(),
        ];
        saved.iter().for_each(|bytes| assert_eq!(decode(bytes), clean));
        assert_eq!(decode(b"L\xe9vy \xe2\x88\x921"), "Lévy −1");
    }

    #[test]
    fn numbers_are_read_as_typed() {
        let typed = ["−.5", "1/4", "-3/4", "7%", "+2E1", "nan", "inf", "1/0", "1e999", "", "1,5"];
        assert_eq!(typed.map(number)[..5], [-0.5, 0.25, -0.75, 0.07, 20.0].map(Some));
        assert_eq!(typed.map(number)[5..], [None; 6]);
    }
}
