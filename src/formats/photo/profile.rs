//! Applying a colour profile, for files that cannot carry it.

use moxcms::{ColorProfile, Layout};

use crate::picture::{Photo, PixelFormat};

impl Photo {
    /// The picture in sRGB, at 16 bits. `None` when it has no RGB profile that can be applied.
    pub(crate) fn in_srgb(&self) -> Option<Self> {
        let profile =
            self.profile.as_ref().filter(|_| self.has_color && self.pixels.format != PixelFormat::Linear)?;
        let (profile, srgb) = (ColorProfile::new_from_slice(profile).ok()?, ColorProfile::new_srgb());
        let transform =
            profile.create_transform_16bit(Layout::Rgba, &srgb, Layout::Rgba, Default::default()).ok()?;
        let mut result = Self { profile: None, ..self.converted(PixelFormat::Sixteen) };
        let stored: Vec<u16> =
            result.pixels.words.iter().flat_map(|word| [*word as u16, (word >> 16) as u16]).collect();
        let mut converted = vec![0; stored.len()];
        transform.transform(&stored, &mut converted).ok()?;
        let word = |&[low, high]: &[u16; 2]| u32::from(low) | u32::from(high) << 16;
        result.pixels.words = converted.as_chunks().0.iter().map(word).collect();
        Some(result)
    }
}
