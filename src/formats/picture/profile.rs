//! Applying an ICC colour profile, for files that cannot carry it.

use std::sync::Arc;

use moxcms::{ColorProfile, Layout, Transform16BitExecutor};

use crate::picture::{Photo, PixelFormat};

/// The way from one profile to sRGB. Its tables take a while to make, so the parts of a picture share it.
pub(super) struct SrgbTransform(Arc<Transform16BitExecutor>);

impl SrgbTransform {
    /// `None` when the picture has no RGB profile that can be applied.
    pub fn for_photo(photo: &Photo) -> Option<Self> {
        let profile = photo
            .profile
            .as_ref()
            .filter(|_| photo.has_color && photo.pixels.format != PixelFormat::Linear)?;
        let (profile, srgb) = (ColorProfile::new_from_slice(profile).ok()?, ColorProfile::new_srgb());
        profile.create_transform_16bit(Layout::Rgba, &srgb, Layout::Rgba, Default::default()).ok().map(Self)
    }

    /// The picture in sRGB, at 16 bits.
    pub fn apply(&self, photo: &Photo) -> Option<Photo> {
        let mut result = Photo { profile: None, ..photo.converted(PixelFormat::Sixteen) };
        let stored: Vec<u16> =
            result.pixels.words.iter().flat_map(|word| [*word as u16, (word >> 16) as u16]).collect();
        let mut converted = vec![0; stored.len()];
        self.0.transform(&stored, &mut converted).ok()?;
        let word = |&[low, high]: &[u16; 2]| u32::from(low) | u32::from(high) << 16;
        result.pixels.words = converted.as_chunks().0.iter().map(word).collect();
        Some(result)
    }
}

impl Photo {
    /// The picture in sRGB, at 16 bits. `None` when it has no RGB profile that can be applied.
    pub(crate) fn in_srgb(&self) -> Option<Self> {
        SrgbTransform::for_photo(self)?.apply(self)
    }
}
