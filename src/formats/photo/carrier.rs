//! A carrier's file: a PNG with its key in a text chunk.

use std::io::Cursor;
use std::path::Path;

use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Observer;
use crate::formats::decoder_panic::caught;
use crate::formats::detect::refuse_unread;
use crate::formats::picture::ImageFormat;
use crate::formats::text;
use crate::picture::Photo;
use crate::picture::carrier::CarrierKey;

const KEYWORD: &str = "frond:carrier";

/// Fails for a name that is not a carrier's.
pub(crate) fn check(path: &Path) -> Result<()> {
    match ImageFormat::of_name(path) {
        Some(ImageFormat::Png) => Ok(()),
        _ => Err(Error::Usage(format!(
            "a carrier must keep every pixel and its parameters; end {} in .png",
            path.display()
        ))),
    }
}

pub(crate) fn write(path: &Path, carrier: &Photo, key: &CarrierKey, observer: &dyn Observer) -> Result<()> {
    check(path)?;
    super::write(path, carrier, Some((KEYWORD, &key.to_json())), observer)
}

pub(crate) fn read(path: &Path) -> Result<(Photo, CarrierKey)> {
    refuse_unread(path)?;
    let bytes = text::read_bytes(path, super::read::MAX_FILE_BYTES)?;
    let open = || {
        let photo = super::read::decode(&bytes, &|_| ())?;
        let reader = png::Decoder::new(Cursor::new(&bytes)).read_info().ok();
        let chunk = reader
            .as_ref()
            .and_then(|reader| reader.info().utf8_text.iter().find(|chunk| chunk.keyword == KEYWORD));
        let text = chunk.filter(|chunk| !chunk.compressed).and_then(|chunk| chunk.get_text().ok()).ok_or_else(|| {
            invalid!("this is not a carrier from `frond pack`, or another program dropped its parameters when it saved it")
        })?;
        Ok((photo, CarrierKey::parse(&text)?))
    };
    caught(path, || open().map_err(|error: Error| error.within(path.display())))
}
