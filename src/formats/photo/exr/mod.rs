//! Reading OpenEXR: one layer of one part, at full resolution, as its display window shows it.

mod blocks;
mod layers;

use std::sync::{Mutex, PoisonError};

use exr::meta::attribute::IntegerBounds;
use exr::meta::header::Header;
use exr::prelude::Vec2;
use rayon::prelude::*;

use self::blocks::ExrFile;
use self::layers::{ColorModel, Layer};
use super::raster::{Warn, damaged, reserve};
use crate::base::error::{Error, Result, invalid, zeroed};
use crate::formats::picture::{ColorSpace, Transfer};
use crate::picture::srgb::LinearRgba;
use crate::picture::{Chromaticities, Photo, PixelFormat, Pixels};

const CONVERSION: &str = "convert it with `oiiotool IN -compression zip -o out.exr`";

fn explain(error: exr::error::Error) -> Error {
    match error {
        exr::error::Error::NotSupported(cause) => {
            invalid!("frond does not read this EXR ({cause}); {CONVERSION}")
        }
        other => damaged(other),
    }
}

fn sides(window: IntegerBounds) -> [u32; 2] {
    [window.size.width(), window.size.height()].map(|side| side.try_into().unwrap_or(u32::MAX))
}

/// The layer's channels over the data window. A subsampled one has values only at its samples.
fn read_channels(file: &ExrFile, layer: &Layer) -> Result<Vec<LinearRgba>> {
    let header = &file.metadata.headers[layer.part];
    let (width, channels) = (header.layer_size.width(), &header.channels.list);
    let pixels = Mutex::new(zeroed::<LinearRgba>(header.layer_size.area(), "the picture")?);
    let corners = file.offsets(layer.part)?.par_iter().map(|&offset| {
        let block = file.block(layer.part, offset)?;
        let Vec2(left, top) = block.bounds.position;
        let mut pixels = pixels.lock().unwrap_or_else(PoisonError::into_inner);
        for (y, channel, samples) in block.lines(channels) {
            let Some(slot) = layer.channels.iter().position(|&wanted| wanted == Some(channel)) else {
                continue;
            };
            let row = pixels[y * width + left as usize..].iter_mut().step_by(channels[channel].sampling.x());
            row.zip(samples).for_each(|(pixel, sample)| pixel[slot] = sample);
        }
        Ok([left, top])
    });
    let mut corners: Vec<[i32; 2]> = corners.collect::<Result<_>>()?;
    corners.sort_unstable();
    if corners.windows(2).any(|pair| pair[0] == pair[1]) {
        return Err(damaged("a block stands in another's place"));
    }
    Ok(pixels.into_inner().unwrap_or_else(PoisonError::into_inner))
}

/// Interpolates a subsampled channel bilinearly between its samples.
fn upsample(pixels: &mut [LinearRgba], Vec2(width, height): Vec2<usize>, slot: usize, steps: Vec2<usize>) {
    let around = |at: usize, step: usize, length: usize| {
        let before = at - at % step;
        (before, (before + step).min(length - step), (at % step) as f32 / step as f32)
    };
    let mix = |one: f32, other: f32, share: f32| if share > 0.0 { one + share * (other - one) } else { one };
    for y in 0..height {
        let (top, bottom, down) = around(y, steps.y(), height);
        for x in 0..width {
            let (left, right, across) = around(x, steps.x(), width);
            let row = |y: usize| mix(pixels[y * width + left][slot], pixels[y * width + right][slot], across);
            pixels[y * width + x][slot] = mix(row(top), row(bottom), down);
        }
    }
}

/// The display window's pixels. Outside the data window they are `outside`.
fn displayed(pixels: Vec<LinearRgba>, header: &Header, outside: LinearRgba, warn: Warn) -> Vec<LinearRgba> {
    let (data, display) = (header.data_window(), header.shared_attributes.display_window);
    if data == display {
        return pixels;
    } else if !display.contains(data) {
        warn("the pixels outside its display window are left out");
    }
    let inside = |at: usize, shown_from: i32, stored_from: i32, length: usize| {
        usize::try_from(at as i64 + i64::from(shown_from) - i64::from(stored_from))
            .ok()
            .filter(|&at| at < length)
    };
    let pixel = |index: usize| {
        let x =
            inside(index % display.size.width(), display.position.x(), data.position.x(), data.size.width())?;
        let y = inside(
            index / display.size.width(),
            display.position.y(),
            data.position.y(),
            data.size.height(),
        )?;
        Some(pixels[y * data.size.width() + x])
    };
    (0..display.size.area()).into_par_iter().map(|index| pixel(index).unwrap_or(outside)).collect()
}

/// The part's chromaticities, if they are usable and not sRGB's.
fn chromaticities(header: &Header, warn: Warn) -> Option<Chromaticities> {
    let own = header.shared_attributes.chromaticities?;
    let own = Chromaticities([own.red, own.green, own.blue, own.white].map(|Vec2(x, y)| [x, y]));
    if own.to_srgb().is_none() {
        warn("its chromaticities are no colour space, and are left out");
        return None;
    }
    Some(own).filter(|own| !own.is_near(Chromaticities::SRGB))
}

pub(super) fn decode(bytes: &[u8], warn: Warn) -> Result<Photo> {
    let file = ExrFile::parse(bytes)?;
    let layer = Layer::choose(&file.metadata.headers).ok_or_else(|| match file.metadata.headers.iter().any(|header| header.deep) {
        true => invalid!("this is a deep EXR, which frond does not read; convert it with `oiiotool IN -flatten -o out.exr`"),
        false => damaged("it has no channels"),
    })?;
    let header = &file.metadata.headers[layer.part];
    let (data, display) = (header.data_window(), header.shared_attributes.display_window);
    file.check(layer.part)?;
    // A block of every channel is held by each thread.
    let block = header.max_block_pixel_size().min(data.size).area() * header.channels.bytes_per_pixel;
    let blocks = (2 * block * rayon::current_num_threads()).div_ceil(data.size.area().max(1));
    let copies = if data == display { 1 } else { 2 };
    reserve(sides(data), copies * size_of::<LinearRgba>() + blocks, bytes)?;
    reserve(sides(display), copies * size_of::<LinearRgba>(), bytes)?;

    let mut pixels = read_channels(&file, &layer)?;
    for (slot, channel) in layer.channels.iter().enumerate() {
        let steps = channel.map(|channel| header.channels.list[channel].sampling);
        steps
            .filter(|steps| steps.area() > 1)
            .into_iter()
            .for_each(|steps| upsample(&mut pixels, data.size, slot, steps));
    }
    let (has_color, has_alpha) = (layer.model != ColorModel::Grey, layer.channels[3].is_some());
    let chromaticities = chromaticities(header, warn).filter(|_| has_color);
    let to_xyz = chromaticities.unwrap_or(Chromaticities::SRGB).to_xyz();
    let weights = to_xyz.map_or([1.0 / 3.0; 3], |to_xyz| to_xyz.linear[1].map(|weight| weight as f32));
    pixels.par_iter_mut().for_each(|pixel| {
        let [first, second, third, alpha] = *pixel;
        let alpha = if has_alpha { alpha } else { 1.0 };
        *pixel = match layer.model {
            ColorModel::Rgb => [first, second, third, alpha],
            ColorModel::Grey => [first, first, first, alpha],
            ColorModel::LuminanceChroma => {
                let [red, blue] = [second, third].map(|chroma| (chroma + 1.0) * first);
                [red, (first - red * weights[0] - blue * weights[2]) / weights[1], blue, alpha]
            }
        };
    });
    let pixels = displayed(pixels, header, [0.0, 0.0, 0.0, f32::from(!has_alpha)], warn);

    layer.remark(&file.metadata.headers).into_iter().for_each(|remark| warn(&remark));
    if pixels.iter().all(|pixel| pixel[3] == 0.0) && pixels.iter().flatten().any(|&light| light > 0.0) {
        warn("its alpha is 0 everywhere, so it is invisible as a PNG; a .jpg shows its light on black");
    }
    if header.shared_attributes.pixel_aspect != 1.0 {
        warn(&format!("its pixel aspect ratio of {} is left out", header.shared_attributes.pixel_aspect));
    }
    let space =
        chromaticities.map(|chromaticities| ColorSpace { chromaticities, transfer: Transfer::LINEAR });
    let words = bytemuck::cast_vec(pixels.into_flattened());
    let pixels = Pixels { size: sides(display), format: PixelFormat::Linear, words };
    Ok(Photo { pixels, has_color, has_alpha, profile: space.and_then(|space| space.profile(true)) })
}
