//! Grids of voxels. No I/O.

mod axes;
pub(crate) mod planet;
mod scalar;
pub(crate) mod set;
mod values;

pub(crate) use axes::{Axis, StoredAxes, transpose};
pub(crate) use scalar::{Scalar, VoxelValue, with_sample};
pub(crate) use values::{Labels, ValueRange};

use crate::base::error::{Error, Result, invalid, zeroed};
use crate::base::memory;

/// The most voxels along an axis.
pub(crate) const MAX_SIDE: usize = 65_536;

/// The most bytes of a volume, decompressed.
pub(crate) const MAX_BYTES: u64 = 32 << 30;

/// The most values of a voxel.
const MAX_CHANNELS: usize = 1024;

/// How a volume's bytes are arranged: channels fastest, then x, y and z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct VoxelLayout {
    pub size: [usize; 3],
    /// Three are shown as RGB, and four as RGBA.
    pub channels: usize,
    pub scalar: Scalar,
}

impl VoxelLayout {
    /// Refuses an empty volume, and one past the limits.
    pub fn new(size: [usize; 3], channels: usize, scalar: Scalar) -> Result<Self> {
        let [x, y, z] = size;
        if size.contains(&0) || channels == 0 {
            return Err(invalid!("a volume of {x}x{y}x{z} holds nothing"));
        }
        if channels > MAX_CHANNELS {
            return Err(Error::Limit(format!(
                "{channels} values a voxel are past the limit of {MAX_CHANNELS}"
            )));
        }
        let bytes =
            size.iter().map(|&side| side as f64).product::<f64>() * (channels * scalar.bytes()) as f64;
        if size.iter().any(|&side| side > MAX_SIDE) || bytes > (MAX_BYTES as f64).min(isize::MAX as f64) {
            return Err(Error::Limit(format!(
                "a volume of {x}x{y}x{z} is past the limit of {MAX_SIDE} voxels a side and {} GiB",
                MAX_BYTES >> 30
            )));
        }
        Ok(Self { size, channels, scalar })
    }

    /// Fails unless a slice is of the size and the type of these.
    pub fn check_alike(self, slice: Self) -> Result<()> {
        let describe = |Self { size: [x, y, _], channels, scalar }: Self| {
            format!("{x}x{y} with {channels} × {scalar:?}")
        };
        let (this, first) = (describe(slice), describe(self));
        if this != first {
            return Err(invalid!("this slice is {this} and the first is {first}; all must be alike"));
        }
        Ok(())
    }

    pub fn voxels(&self) -> usize {
        self.size.iter().product()
    }

    pub fn voxel_bytes(&self) -> usize {
        self.channels * self.scalar.bytes()
    }

    pub fn slice_bytes(&self) -> usize {
        self.size[0] * self.size[1] * self.voxel_bytes()
    }

    pub fn bytes(&self) -> usize {
        self.slice_bytes() * self.size[2]
    }
}

/// Voxel (i, j, k) is centred on ((i + ½)/width, (j + ½)/height, (k + ½)/depth) of the unit cube.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Volume {
    pub layout: VoxelLayout,
    /// In this machine's byte order.
    pub data: Vec<u8>,
    pub notes: VolumeMetadata,
}

/// What a file says of its voxels, which a transformation leaves true.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct VolumeMetadata {
    /// The distances between voxels along the axes.
    pub spacing: Option<[f64; 3]>,
    /// That of the spacing, as a stack of pages names it.
    pub unit: Option<String>,
    /// Makes the one byte of each voxel a label, with this sRGB colour and alpha. Label 0 is empty.
    pub palette: Option<Box<[[u8; 4]; 256]>>,
    /// The lines of a NRRD header that are not about how the data is stored.
    pub nrrd_fields: Vec<String>,
    /// The axes of the NRRD or of the array that it was, which a file of the same format gets again.
    pub nrrd_axes: Option<StoredAxes>,
    pub array_axes: Option<StoredAxes>,
    /// The file was pictures, whose first row is the top. It was turned over on reading, and is
    /// turned back on writing.
    pub rows_from_top: bool,
}

impl Volume {
    pub fn zeroed(layout: VoxelLayout, notes: VolumeMetadata) -> Result<Self> {
        memory::check(layout.bytes() as u64, "the volume")?;
        Ok(Self { layout, data: zeroed(layout.bytes(), "the volume")?, notes })
    }

    /// The lengths of the grid's sides.
    pub fn extent(&self) -> [f64; 3] {
        let spacing = self.notes.spacing.unwrap_or([1.0; 3]);
        std::array::from_fn(|axis| spacing[axis] * self.layout.size[axis] as f64)
    }

    /// Reverses the order of the rows of every slice.
    pub fn flip_rows(&mut self) {
        let row = self.layout.size[0] * self.layout.voxel_bytes();
        for slice in self.data.chunks_exact_mut(self.layout.slice_bytes()) {
            let (low, high) = slice.split_at_mut(self.layout.size[1] / 2 * row);
            low.chunks_exact_mut(row)
                .zip(high.rchunks_exact_mut(row))
                .for_each(|(a, b)| a.swap_with_slice(b));
        }
    }

    /// Reverses the bytes of every value, unless the file's order is this machine's.
    pub fn convert_from_endian(&mut self, is_big_endian: bool) {
        if is_big_endian != cfg!(target_endian = "big") {
            self.data.chunks_exact_mut(self.layout.scalar.bytes()).for_each(<[u8]>::reverse);
        }
    }
}
