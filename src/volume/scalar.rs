//! The types of number that a voxel can hold.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scalar {
    /// A byte that is 0 or 1.
    Bool,
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    U64,
    I64,
    F32,
    F64,
}

/// The Rust type behind a [`Scalar`].
pub(crate) trait VoxelValue: bytemuck::Pod + PartialEq + Send + Sync {
    fn to_f64(self) -> f64;

    /// The nearest value of this type.
    fn from_f64(value: f64) -> Self;

    /// Value `index` of some bytes, which need not be aligned.
    #[inline(always)]
    fn load(bytes: &[u8], index: usize) -> Self {
        bytemuck::pod_read_unaligned(&bytes[index * size_of::<Self>()..][..size_of::<Self>()])
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8], index: usize) {
        bytes[index * size_of::<Self>()..][..size_of::<Self>()].copy_from_slice(bytemuck::bytes_of(&self));
    }
}

macro_rules! samples {
    ($($name:ty),+ => $round:expr) => {$(
        impl VoxelValue for $name {
            #[inline(always)]
            fn to_f64(self) -> f64 {
                self as f64
            }

            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                $round(value) as Self
            }
        }
    )+};
}
// A cast drops the fraction. `round` would be a call on plain x86-64.
samples!(u8, i8, u16, i16, u32, i32, u64, i64 => |value: f64| value + 0.499_999_999_999_999_94_f64.copysign(value));
samples!(f32, f64 => std::convert::identity);

/// Evaluates an expression with the given name standing for a [`Scalar`]'s Rust type.
macro_rules! with_sample {
    ($scalar:expr, $name:ident => $body:expr) => {
        $crate::volume::with_sample!($scalar, $name, $body;
            Bool u8, U8 u8, I8 i8, U16 u16, I16 i16, U32 u32, I32 i32, U64 u64, I64 i64, F32 f32, F64 f64)
    };
    ($scalar:expr, $name:ident, $body:expr; $($variant:ident $rust:ty),+) => {
        match $scalar {
            $($crate::volume::Scalar::$variant => {
                type $name = $rust;
                $body
            })+
        }
    };
}
pub(crate) use with_sample;

impl Scalar {
    pub fn bytes(self) -> usize {
        with_sample!(self, T => size_of::<T>())
    }

    /// The value that stands for a full colour channel.
    pub fn white(self) -> f64 {
        match self {
            Self::Bool | Self::F32 | Self::F64 => 1.0,
            _ => with_sample!(self, T => T::from_f64(f64::MAX).to_f64()),
        }
    }
}
