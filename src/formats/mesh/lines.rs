//! The lines of a text file too large to hold twice.

use std::io::Read;

use crate::base::error::{Error, Result, invalid};
use crate::formats::text::{self, MAX_TEXT_BYTES};

/// Bytes decoded at a time, and so the limit on a line's length.
const CHUNK: u64 = 4 << 20;

pub(crate) struct LineReader<R> {
    input: R,
    /// Bytes read past the last whole line.
    carried: Vec<u8>,
    text: String,
    /// Where in `text` the unread part starts.
    cursor: usize,
    /// The number of the line at `cursor`, from 1.
    next_number: usize,
    /// The number of the line that the last line or word came from.
    pub number: usize,
}

impl<R: Read> LineReader<R> {
    pub fn new(input: R) -> Self {
        Self { input, carried: Vec::new(), text: String::new(), cursor: 0, next_number: 1, number: 1 }
    }

    /// Decodes more whole lines if none is left, and returns `false` at the end of the file.
    fn refill(&mut self) -> Result<bool> {
        if self.cursor < self.text.len() {
            return Ok(true);
        }
        let mut bytes = std::mem::take(&mut self.carried);
        let mut read = |bytes: &mut Vec<u8>, limit: u64| {
            let count = (&mut self.input).take(limit).read_to_end(bytes);
            count.map(|count| count as u64 == limit).map_err(|cause| invalid!("reading failed: {cause}"))
        };
        if read(&mut bytes, CHUNK)? {
            // Only UTF-16 has zeros, and it cannot be cut at a byte.
            if !bytes[..512].contains(&0) {
                let last = |end: u8| bytes.iter().rposition(|&byte| byte == end);
                let end = last(b'\n').or_else(|| last(b'\r')).ok_or_else(|| {
                    invalid!(
                        "line {} is longer than {} MiB; is this a text file?",
                        self.next_number,
                        CHUNK >> 20
                    )
                })?;
                self.carried = bytes.split_off(end + 1);
            } else if read(&mut bytes, MAX_TEXT_BYTES)? {
                let limit = MAX_TEXT_BYTES >> 20;
                return Err(Error::Limit(format!("UTF-16 text is limited to {limit} MiB; save it as UTF-8")));
            }
        }
        (self.text, self.cursor) = (text::decode(&bytes), 0);
        Ok(!self.text.is_empty())
    }

    /// The rest of the present line, trimmed.
    pub fn line(&mut self) -> Result<Option<&str>> {
        if !self.refill()? {
            return Ok(None);
        }
        let rest = &self.text[self.cursor..];
        let length = rest.find('\n').unwrap_or(rest.len());
        self.cursor += length + 1;
        self.number = self.next_number;
        self.next_number += 1;
        Ok(Some(rest[..length].trim()))
    }

    /// The next word, on this line or a later one.
    pub fn word(&mut self) -> Result<Option<&str>> {
        while self.refill()? {
            let rest = &self.text[self.cursor..];
            let start = rest.find(|c: char| !c.is_whitespace()).unwrap_or(rest.len());
            let length = rest[start..].find(char::is_whitespace).unwrap_or(rest.len() - start);
            self.next_number += rest[..start].bytes().filter(|&byte| byte == b'\n').count();
            self.cursor += start + length;
            if length > 0 {
                self.number = self.next_number;
                return Ok(Some(&self.text[self.cursor - length..self.cursor]));
            }
        }
        Ok(None)
    }

    /// Puts the present line's number before a complaint.
    pub fn locate(&self, error: Error) -> Error {
        error.within(format_args!("line {}", self.number))
    }
}

/// A finite number. Programs in some locales write it with a decimal comma.
pub(crate) fn number(word: &str) -> Result<f64> {
    let plain = word.parse::<f64>().ok().filter(|value| value.is_finite());
    plain
        .or_else(|| text::number(&word.replacen(',', ".", 1)))
        .ok_or_else(|| invalid!("`{}` is not a finite number", text::excerpt(word)))
}
