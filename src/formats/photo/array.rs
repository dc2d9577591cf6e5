//! Reading a NumPy array of shape (height, width) or (height, width, channels) as a picture.

use std::io::BufReader;
use std::path::Path;

use super::raster::{Warn, reserve};
use crate::base::error::{Result, invalid};
use crate::formats::filesystem::open_input;
use crate::formats::npy::ArrayHeader;
use crate::formats::picture::{PixelLayout, SampleType, Strip};
use crate::picture::Photo;
use crate::volume::{Scalar, VoxelValue, with_sample};

const MAX_CHANNELS: usize = 4;

/// Whether a file is an array of three axes, such as `warp` makes of a picture. It can be a thin volume too.
pub(crate) fn is_picture_shaped(path: &Path) -> bool {
    let file = path.is_file().then(|| open_input(path).ok()).flatten();
    file.and_then(|file| ArrayHeader::read(&mut BufReader::new(file)).ok()).is_some_and(|header| {
        matches!(header.shape[..], [height, width, 1..=MAX_CHANNELS] if height.min(width) > MAX_CHANNELS)
            && matches!(header.scalar, Scalar::U8 | Scalar::U16 | Scalar::F32)
    })
}

pub(super) fn decode(file: &[u8], warn: Warn) -> Result<Photo> {
    let mut input = file;
    let header = ArrayHeader::read(&mut input)?;
    let (sides, channels) = match header.shape[..] {
        [height, width] => ([width, height], 1),
        [height, width, channels @ 1..=MAX_CHANNELS] => ([width, height], channels),
        _ => {
            return Err(invalid!(
                "the shape is {}; a picture has (height, width), or (height, width, channels) with 1 to 4 channels",
                header.shape_text()
            ));
        }
    };
    let size = sides.map(|side| side.try_into().unwrap_or(u32::MAX));
    reserve(size, channels * (header.scalar.bytes() + 4) + 16, file)?;
    let data = header.read_values(input)?;
    let count = data.len() / header.scalar.bytes();
    let (sample, bytes) = match header.scalar {
        Scalar::U8 => (SampleType::U8, data),
        Scalar::Bool => {
            (SampleType::U8, data.into_iter().map(|is_set| is_set.saturating_mul(u8::MAX)).collect())
        }
        Scalar::U16 => {
            (SampleType::U16, (0..count).flat_map(|at| u16::load(&data, at).to_le_bytes()).collect())
        }
        scalar => {
            if scalar != Scalar::F32 {
                warn("its values are read as float32, in which 1 is white");
            }
            let value = |at: usize| with_sample!(scalar, T => T::load(&data, at).to_f64() as f32);
            (SampleType::F32, (0..count).flat_map(|at| value(at).to_le_bytes()).collect())
        }
    };
    let layout = PixelLayout { size, channels: channels as u8, sample };
    let pixels = Strip::new(layout, bytes).to_pixels();
    Ok(Photo { pixels, has_color: channels > 2, has_alpha: layout.has_alpha(), profile: None })
}
