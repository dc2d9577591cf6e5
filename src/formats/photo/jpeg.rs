//! Reading JPEG: Huffman-coded, in 8 bits of grey, colour or inks.

use image::{DynamicImage, GrayImage, RgbImage};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace as Components;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::exif::{self, Exif};
use super::raster::{Raster, Warn, damaged, reserve};
use crate::base::error::{Error, Result, invalid};
use crate::formats::picture::{ColorSpace, Transfer, cmyk_to_srgb};
use crate::picture::Chromaticities;

const BASELINE: u8 = 0xc0;
const EXTENDED: u8 = 0xc1;
const APP1: u8 = 0xe1;
const END: [u8; 2] = [0xff, 0xd9];

const ADOBE_RGB: ColorSpace =
    ColorSpace { chromaticities: Chromaticities::ADOBE_RGB, transfer: Transfer::Gamma(563.0 / 256.0) };

/// A file, taken apart as far as its first scan.
struct Segments<'a> {
    /// Each one's marker and data.
    headers: Vec<(u8, &'a [u8])>,
    scans: &'a [u8],
}

impl<'a> Segments<'a> {
    fn of(file: &'a [u8]) -> Self {
        let (mut headers, mut scans) = (Vec::new(), file);
        loop {
            scans = match *scans {
                [] | [0xff, 0xda, ..] => return Self { headers, scans },
                [0xff, marker @ (0xc0..=0xcf | 0xdb..=0xfe), high, low, ..] => {
                    let end = (2 + usize::from(u16::from_be_bytes([high, low]))).clamp(4, scans.len());
                    headers.push((marker, &scans[4..end]));
                    &scans[end..]
                }
                _ => &scans[1..],
            };
        }
    }

    fn has(&self, wanted: u8) -> bool {
        self.headers.iter().any(|(marker, _)| *marker == wanted)
    }

    /// Fails for the coding processes that the decoder lacks.
    fn check_process(&self) -> Result<()> {
        let unread = |&(marker, data): &(u8, &[u8])| match (marker, data.first()?) {
            (0xc3, _) => Some(("a lossless JPEG", "ffmpeg -i IN out.png")),
            (0xf7, _) => Some(("JPEG-LS", "ffmpeg -i IN out.png")),
            (0xc0..=0xc2, 12) => Some(("a 12-bit JPEG", "ffmpeg -i IN out.png")),
            (0xc0..=0xc2, _) if data.iter().skip(7).step_by(3).any(|sampling| sampling >> 4 == 3) => {
                Some(("a JPEG with colour in every third column", "magick IN out.png"))
            }
            (0xc9..=0xcb, _) => {
                Some(("a JPEG with arithmetic coding", "jpegtran -copy all -outfile out.jpg IN"))
            }
            (0xc5..=0xc7 | 0xcd..=0xcf | 0xde, _) => Some(("a hierarchical JPEG", "jpeg IN out.ppm")),
            _ => None,
        };
        self.headers.iter().find_map(unread).map_or(Ok(()), |(name, command)| {
            Err(invalid!("this is {name}, which frond does not read; convert it with `{command}`"))
        })
    }
}

/// What the decoder gives, with inks as they are stored.
struct Samples {
    size: [u32; 2],
    components: Components,
    values: Vec<u8>,
    profile: Option<Vec<u8>>,
}

impl Samples {
    fn decode(file: &[u8], is_strict: bool) -> Result<Self> {
        let options = DecoderOptions::default().set_max_width(usize::MAX).set_max_height(usize::MAX);
        let options = options.set_strict_mode(is_strict);
        let mut decoder = JpegDecoder::new_with_options(ZCursor::new(file), options);
        decoder.decode_headers().map_err(damaged)?;
        let info = decoder.info().ok_or_else(|| damaged("it has no frame"))?;
        let components = match decoder.input_colorspace() {
            _ if info.components == 1 => Components::Luma,
            Some(inks @ (Components::CMYK | Components::YCCK)) if info.components == 4 => inks,
            _ => Components::RGB,
        };
        let size = [info.width, info.height].map(u32::from);
        reserve(size, 3 * components.num_components() + 4, file)?;
        let profile = decoder.icc_profile();
        let mut decoder =
            JpegDecoder::new_with_options(ZCursor::new(file), options.jpeg_set_out_colorspace(components));
        Ok(Self { size, components, values: decoder.decode().map_err(damaged)?, profile })
    }

    /// For a file with no end marker. Its one scan is whole if what follows it changes no pixel.
    fn decode_unended(file: &[u8], segments: &Segments) -> Result<Self> {
        let padded = |byte: u8| Self::decode(&[file, &[byte; 64], &END].concat(), false);
        let is_sequential = segments.has(BASELINE) || segments.has(EXTENDED);
        match is_sequential.then(|| (padded(0), padded(0xa5))) {
            Some((Ok(one), Ok(other))) if one.values == other.values => Ok(one),
            _ => Err(invalid!("the JPEG is cut short; copy or save it again")),
        }
    }

    /// Brings inks to sRGB, through their profile if they have one.
    fn print(&mut self, warn: Warn) {
        // Adobe's programs, and so all others, store 255 for no ink. YCCK's colours are those inverted again.
        for pixel in self.values.as_chunks_mut().0 {
            let [luma, blue, red, _] = pixel.map(f32::from);
            let [blue, red] = [blue - 128.0, red - 128.0];
            *pixel = pixel.map(|stored| !stored);
            if self.components == Components::YCCK {
                let chroma = [1.402 * red, -0.344_136 * blue - 0.714_136 * red, 1.772 * blue];
                pixel[..3].copy_from_slice(&chroma.map(|chroma| (luma + chroma + 0.5) as u8));
            }
        }
        let profile = self.profile.take();
        self.values = profile.as_ref().and_then(|own| cmyk_to_srgb(own, &self.values)).unwrap_or_else(|| {
            if profile.is_some() {
                warn("its CMYK profile cannot be applied, so its colours are approximate");
            }
            let light = |ink: u8, black: u8| ((u32::from(!ink) * u32::from(!black) + 127) / 255) as u8;
            let color = |&[cyan, magenta, yellow, black]: &[u8; 4]| {
                [cyan, magenta, yellow].map(|ink| light(ink, black))
            };
            self.values.as_chunks().0.iter().flat_map(color).collect()
        });
    }
}

pub(super) fn decode(file: &[u8], warn: Warn) -> Result<Raster> {
    let segments = Segments::of(file);
    segments.check_process()?;
    // The decoder would fill in with grey what is missing or damaged.
    let mut samples = match segments.scans.windows(2).rev().any(|pair| pair == END) {
        false => Samples::decode_unended(file, &segments)?,
        true => Samples::decode(file, true).or_else(|_| {
            let samples = Samples::decode(file, false)?;
            warn("the JPEG has faults, so parts of the picture may be wrong");
            Ok::<_, Error>(samples)
        })?,
    };
    if samples.components.num_components() == 4 {
        samples.print(warn);
    }
    let Samples { size: [width, height], components, values, profile } = samples;
    let image = match components {
        Components::Luma => GrayImage::from_raw(width, height, values).map(DynamicImage::from),
        _ => RgbImage::from_raw(width, height, values).map(DynamicImage::from),
    };
    let exif =
        segments.headers.iter().find(|(marker, data)| *marker == APP1 && data.starts_with(exif::PREFIX));
    let exif = exif.map(|(_, data)| Exif::new(data));
    let is_adobe_rgb = components == Components::RGB && exif.is_some_and(Exif::is_adobe_rgb);
    Ok(Raster {
        image: image.ok_or_else(|| damaged("it has too few samples"))?,
        orientation: exif.and_then(Exif::orientation),
        profile: profile.or_else(|| ADOBE_RGB.profile(true).filter(|_| is_adobe_rgb)),
    })
}
