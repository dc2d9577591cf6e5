//! Bringing pixels to the depth, the channels and the colour space that a format stores.

use std::borrow::Cow;

use rayon::prelude::*;

use super::profile::SrgbTransform;
use super::{ImageFormat, ImageMetadata, PixelLayout, SampleType, Sink, Strip};
use crate::base::error::Result;
use crate::picture::{Photo, PixelFormat, Pixels};

/// What one format needs done to a picture. Each pixel is converted alone, so it serves for parts too.
pub(crate) struct Conversion {
    /// For a format that has no place for the picture's profile.
    to_srgb: Option<SrgbTransform>,
    /// The picture as the file holds it.
    pub stored: ImageMetadata,
}

impl Conversion {
    /// Only the picture's size, depth, channels and profile are looked at.
    pub fn new(format: ImageFormat, photo: &Photo) -> Self {
        let depth = format.depth(photo.pixels.format);
        let has_alpha = photo.has_alpha && format != ImageFormat::Jpeg;
        // Some formats have no grey, or none with alpha that programs read.
        let has_color = photo.has_color
            || (depth == PixelFormat::Linear && format != ImageFormat::Npy)
            || format == ImageFormat::Webp
            || (has_alpha && matches!(format, ImageFormat::Tiff | ImageFormat::Bmp));
        let channels = if has_color { 3 } else { 1 } + u8::from(has_alpha);
        let layout = PixelLayout { channels, ..PixelLayout::of(photo.pixels.size, depth, true) };
        // A profile is for grey or for colour, and for floats or for whole numbers.
        let applies_profile = has_color != photo.has_color
            || (depth == PixelFormat::Linear) != (photo.pixels.format == PixelFormat::Linear)
            || photo.profile.as_ref().is_some_and(|profile| format.applies_profile(profile));
        let profile = photo.profile.clone().filter(|_| !applies_profile);
        Self {
            to_srgb: applies_profile.then(|| SrgbTransform::for_photo(photo)).flatten(),
            stored: ImageMetadata { profile, ..ImageMetadata::plain(layout) },
        }
    }

    /// Whether the picture's profile is neither carried nor applied.
    pub fn loses_profile(&self, format: ImageFormat, photo: &Photo) -> bool {
        let is_carried = self.stored.profile.is_some() && format != ImageFormat::Npy;
        photo.profile.is_some() && !is_carried && self.to_srgb.is_none()
    }

    /// The stored strips of the picture, or of a band of it. Alpha that is not stored is dropped.
    pub fn strips(&self, photo: &Photo) -> Result<Vec<Strip>> {
        let (layout, in_srgb) =
            (self.stored.layout, self.to_srgb.as_ref().and_then(|to_srgb| to_srgb.apply(photo)));
        let mut photo = in_srgb.map_or(Cow::Borrowed(photo), Cow::Owned);
        if photo.pixels.format != layout.format() {
            photo = Cow::Owned(photo.converted(layout.format()));
        }
        Strip::of_pixels(layout.with_rows(photo.height()), &photo.pixels)
    }

    /// The same for a strip of a picture like `template`.
    fn of_strip(&self, template: &Photo, strip: &Strip) -> Result<Vec<Strip>> {
        let narrowed = PixelLayout { sample: SampleType::U8, ..strip.layout };
        // The usual case needs no other form of the pixels.
        if self.to_srgb.is_none()
            && strip.layout.sample == SampleType::U16
            && self.stored.layout.with_rows(narrowed.size[1]) == narrowed
        {
            let levels =
                strip.bytes().as_chunks().0.iter().map(|level| u32::from(u16::from_le_bytes(*level)));
            return Ok(vec![Strip::new(narrowed, levels.map(|level| ((level + 128) / 257) as u8).collect())]);
        }
        self.strips(&template.with_pixels(strip.to_pixels()))
    }
}

/// The sink that `open` makes for the stored picture, behind a conversion if one is needed.
pub(super) fn converting(
    format: ImageFormat,
    metadata: &ImageMetadata,
    open: impl FnOnce(&ImageMetadata) -> Result<Box<dyn Sink>>,
) -> Result<Box<dyn Sink>> {
    let layout = metadata.layout;
    let template = Photo {
        pixels: Pixels { size: layout.size, format: layout.format(), words: Vec::new() },
        has_color: layout.channels >= 3,
        has_alpha: layout.has_alpha(),
        profile: metadata.profile.clone(),
    };
    let conversion = Conversion::new(format, &template);
    let sink = open(&ImageMetadata { dpi: metadata.dpi, ..conversion.stored.clone() })?;
    if conversion.stored.layout == layout && conversion.to_srgb.is_none() {
        return Ok(sink);
    }
    Ok(Box::new(ConvertingSink { template: Photo { profile: None, ..template }, conversion, sink }))
}

struct ConvertingSink {
    /// The channels of the strips that come. It has no pixels.
    template: Photo,
    conversion: Conversion,
    sink: Box<dyn Sink>,
}

impl Sink for ConvertingSink {
    fn put(&mut self, strips: Vec<Strip>) -> Result<()> {
        let (conversion, template) = (&self.conversion, &self.template);
        let converted: Vec<Vec<Strip>> = strips
            .into_par_iter()
            .map(|strip| conversion.of_strip(template, &strip))
            .collect::<Result<_>>()?;
        self.sink.put(converted.into_iter().flatten().collect())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.sink.finish()
    }
}
