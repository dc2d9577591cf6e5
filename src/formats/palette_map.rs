//! Fractint's `.map` palettes: red, green and blue from 0 to 255 on each line, then any remark.

use std::path::Path;

use super::text;
use crate::base::error::{Result, invalid};
use crate::scene::{Palette, Rgb};

pub(crate) fn open(path: &Path) -> Result<Palette> {
    super::detect::refuse_unread(path)?;
    let bytes = text::read_bytes(path, text::MAX_TEXT_BYTES)?;
    read(&text::decode(&bytes)).map_err(|error| error.within(path.display()))
}

/// Like Fractint, reads no more than 256 colours. Lines that begin with no number are remarks.
pub(crate) fn read(text: &str) -> Result<Palette> {
    let text = text::plain(text);
    let color = |(line, content): (usize, &str)| {
        let words =
            content.split(|c: char| c.is_whitespace() || ",;\"".contains(c)).filter(|word| !word.is_empty());
        let channels: Vec<f64> = words.take(3).map_while(text::number).collect();
        match channels[..] {
            [] => None,
            [_, _, _]
                if channels
                    .iter()
                    .all(|channel| (0.0..=255.0).contains(channel) && channel.fract() == 0.0) =>
            {
                Some(Ok(Rgb(std::array::from_fn(|index| channels[index] as u8))))
            }
            _ => Some(Err(invalid!(
                "line {line}: expected red, green and blue as whole numbers from 0 to 255"
            ))),
        }
    };
    Palette::of((1..).zip(text.lines()).filter_map(color).take(256).collect::<Result<_>>()?)
}
