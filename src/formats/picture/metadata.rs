//! What a picture's file says besides its pixels.

use serde::{Deserialize, Serialize};

use crate::picture::{Photo, PixelFormat};
use crate::scene::{Background, Scene};

/// The type of one channel of one pixel. In memory its low byte comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum SampleType {
    /// Encoded for display, with straight alpha.
    U8,
    U16,
    /// Linear light with premultiplied alpha, or plain data.
    F32,
}

impl SampleType {
    pub fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::U16 => 2,
            Self::F32 => 4,
        }
    }
}

/// How rows of pixels lie in bytes, from the top left and with no gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct PixelLayout {
    pub size: [u32; 2],
    /// Grey, grey and alpha, RGB, or RGB and alpha: 1 to 4.
    pub channels: u8,
    pub sample: SampleType,
}

impl PixelLayout {
    /// For pixels that a backend makes in `format`.
    pub fn of(size: [u32; 2], format: PixelFormat, has_alpha: bool) -> Self {
        let (channels, sample) = match format {
            PixelFormat::Eight => (3 + u8::from(has_alpha), SampleType::U8),
            PixelFormat::Sixteen => (3 + u8::from(has_alpha), SampleType::U16),
            PixelFormat::Linear => (4, SampleType::F32),
            PixelFormat::Hits => (1, SampleType::F32),
        };
        Self { size, channels, sample }
    }

    pub fn has_alpha(self) -> bool {
        self.channels.is_multiple_of(2)
    }

    pub fn pixel_bytes(self) -> usize {
        usize::from(self.channels) * self.sample.bytes()
    }

    pub fn row_bytes(self) -> usize {
        self.size[0] as usize * self.pixel_bytes()
    }

    pub fn bytes(self) -> u64 {
        self.row_bytes() as u64 * u64::from(self.size[1])
    }

    /// The backends' form of such pixels, which always has four channels.
    pub fn format(self) -> PixelFormat {
        match self.sample {
            SampleType::U8 => PixelFormat::Eight,
            SampleType::U16 => PixelFormat::Sixteen,
            SampleType::F32 => PixelFormat::Linear,
        }
    }

    /// The pixel that starts `bytes`, in the first words of that form.
    #[inline]
    pub fn words_of(self, bytes: &[u8]) -> [u32; 4] {
        if let (3, SampleType::U8, &[red, green, blue, ..]) = (self.channels, self.sample, bytes) {
            return [u32::from_le_bytes([red, green, blue, u8::MAX]), 0, 0, 0];
        }
        let (size, mut wide) = (self.sample.bytes(), [u8::MAX; 16]);
        wide[12..].copy_from_slice(&1f32.to_le_bytes());
        for channel in 0..3 + usize::from(self.has_alpha()) {
            let own = if self.channels < 3 { channel / 3 } else { channel };
            wide[channel * size..][..size].copy_from_slice(&bytes[own * size..][..size]);
        }
        std::array::from_fn(|word| u32::from_le_bytes(wide.as_chunks().0[word]))
    }

    /// Writes a pixel that is in that form.
    #[inline]
    pub fn store(self, words: &[u32], bytes: &mut [u8]) {
        let size = self.sample.bytes();
        for (at, byte) in bytes[..self.pixel_bytes()].iter_mut().enumerate() {
            // After grey comes alpha.
            let at = if self.channels < 3 && at >= size { at + 2 * size } else { at };
            *byte = words[at / 4].to_le_bytes()[at % 4];
        }
    }

    pub fn with_rows(self, rows: u32) -> Self {
        Self { size: [self.size[0], rows], ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ImageMetadata {
    pub layout: PixelLayout,
    /// Pixels an inch, in print.
    pub dpi: Option<f64>,
    /// The keyword and the text of a PNG's chunk, such as the scene that draws the picture again.
    pub note: Option<(String, String)>,
    /// An ICC profile. Without one, integer samples are sRGB.
    pub profile: Option<Vec<u8>>,
    /// Whether the samples are counts, which an array holds as shares of their sum.
    pub is_counts: bool,
}

impl ImageMetadata {
    pub fn plain(layout: PixelLayout) -> Self {
        Self { layout, dpi: None, note: None, profile: None, is_counts: false }
    }

    /// For the picture of a scene whose size is settled. It does not carry the scene.
    pub fn for_scene(scene: &Scene, format: PixelFormat) -> Self {
        let has_alpha = scene.color.background == Some(Background::Transparent);
        Self { dpi: scene.render.dpi, ..Self::plain(PixelLayout::of(scene.render.size(), format, has_alpha)) }
    }

    /// For a transformed picture, with its channels and its profile.
    pub fn for_photo(photo: &Photo) -> Self {
        let has_color = photo.has_color || photo.pixels.format == PixelFormat::Linear;
        let channels = if has_color { 3 } else { 1 } + u8::from(photo.has_alpha);
        let layout =
            PixelLayout { channels, ..PixelLayout::of(photo.pixels.size, photo.pixels.format, true) };
        Self {
            profile: photo.profile.clone().filter(|_| has_color == photo.has_color),
            ..Self::plain(layout)
        }
    }

    /// With the text of a scene file, which makes a PNG an input.
    pub fn carrying(self, scene: String) -> Self {
        Self { note: Some((super::png::KEYWORD.to_owned(), scene)), ..self }
    }
}
