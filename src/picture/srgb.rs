//! The sRGB transfer function, between stored pixels and linear light. `shaders/shared/srgb.wgsl` is the
//! same for shaders.

use std::sync::LazyLock;

use super::PixelFormat;

/// Linear red, green and blue, premultiplied by the alpha that follows them.
pub(crate) type LinearRgba = [f32; 4];

/// From a stored value to light.
#[inline]
pub(crate) fn to_linear(value: f32) -> f32 {
    if value > 0.04045 { ((value + 0.055) / 1.055).powf(2.4) } else { value / 12.92 }
}

/// From light to a stored value.
pub(crate) fn from_linear(light: f32) -> f32 {
    if light > 0.003_130_8 { 1.055 * light.powf(1.0 / 2.4) - 0.055 } else { 12.92 * light }
}

fn table<T: std::fmt::Debug, const N: usize>(entry: impl Fn(f32) -> T) -> Box<[T; N]> {
    let entries: Vec<T> = (0..N).map(|index| entry(index as f32 / (N - 1) as f32)).collect();
    entries.try_into().expect("there are N")
}

static BYTES: LazyLock<Box<[f32; 256]>> = LazyLock::new(|| table(to_linear));
static SHORTS: LazyLock<Box<[f32; 65536]>> = LazyLock::new(|| table(to_linear));
/// The darkest levels of 8 bits are five entries apart.
static LEVELS: LazyLock<Box<[u8; 16384]>> =
    LazyLock::new(|| table(|light| (255.0 * from_linear(light) + 0.5) as u8));

/// Lookup tables of the transfer function. The number of words in a pixel tells its format.
#[derive(Clone, Copy)]
pub(crate) struct SrgbCodec {
    bytes: &'static [f32; 256],
    shorts: &'static [f32],
    levels: &'static [u8; 16384],
}

impl SrgbCodec {
    /// Ready to decode `format`, and to encode any.
    pub fn new(format: PixelFormat) -> Self {
        Self {
            bytes: &BYTES,
            shorts: if format == PixelFormat::Sixteen { &SHORTS[..] } else { &[] },
            levels: &LEVELS,
        }
    }

    #[inline(always)]
    pub fn decode(&self, words: &[u32]) -> LinearRgba {
        let (color, alpha) = match *words {
            [word] => {
                let [red, green, blue, alpha] = word.to_le_bytes();
                let light = |level: u8| self.bytes[usize::from(level)];
                ([light(red), light(green), light(blue), 1.0], f32::from(alpha) * (1.0 / 255.0))
            }
            [low, high] => {
                let light = |level: u32| self.shorts[level as usize];
                (
                    [light(low & 0xffff), light(low >> 16), light(high & 0xffff), 1.0],
                    (high >> 16) as f32 * (1.0 / 65535.0),
                )
            }
            _ => return std::array::from_fn(|channel| f32::from_bits(words[channel])),
        };
        color.map(|channel| channel * alpha)
    }

    /// As [`SrgbCodec::encode`], for as many words as there are.
    #[inline(always)]
    pub fn encode_into(&self, color: LinearRgba, words: &mut [u32]) {
        match words.len() {
            1 => words.copy_from_slice(&self.encode::<1>(color)),
            2 => words.copy_from_slice(&self.encode::<2>(color)),
            _ => words.copy_from_slice(&self.encode::<4>(color)),
        }
    }

    #[inline(always)]
    pub fn encode<const WORDS: usize>(&self, color: LinearRgba) -> [u32; WORDS] {
        let (alpha, gain) = (color[3], if color[3] > 0.0 { color[3].recip() } else { 0.0 });
        let byte = |channel: usize| {
            self.levels[usize::from((color[channel] * gain * 16383.0 + 0.5) as u16).min(16383)]
        };
        let short = |value: f32| u32::from((value * 65535.0 + 0.5) as u16);
        let deep = |channel: usize| short(from_linear(color[channel] * gain));
        std::array::from_fn(|word| match (WORDS, word) {
            (1, _) => u32::from_le_bytes([byte(0), byte(1), byte(2), (alpha * 255.0 + 0.5) as u8]),
            (2, 0) => deep(0) | deep(1) << 16,
            (2, _) => deep(2) | short(alpha) << 16,
            _ => color[word].to_bits(),
        })
    }
}
