//! How a source picture is read.
//!
//! Pixels are squares of one colour, and every filter but `nearest` is the mean over a box. A box
//! one pixel wide is bilinear interpolation. For `area` the box is the part of the source that a
//! sample stands for, widened where the picture is magnified until it is bilinear again.

use super::Raster;
use crate::picture::Tile;
use crate::picture::srgb::LinearRgba;

/// How the source picture is read.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, strum::EnumMessage, strum::IntoStaticStr, strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Filter {
    /// The pixel under the position, bit for bit
    Nearest,
    /// Between the four nearest pixels, in linear light
    Bilinear,
    /// The mean of all that a pixel covers, in linear light
    #[default]
    Area,
}

/// A box's place along one axis of the source, in pixels from the left or from the top.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct Footprint {
    pub center: f32,
    pub width: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sampler {
    pub filter: Filter,
    /// The sizes of the source and of the whole output, in pixels.
    pub source: [u32; 2],
    pub size: [u32; 2],
    /// Samples along each side of an output pixel: 1, or with `area` also 2.
    pub density: u32,
    /// The distance between samples, in the unit square.
    pub nominal: [f32; 2],
    /// The widest box of a sample, in pixels.
    pub widest: f32,
    /// The most pixels that are read along a side of a box.
    pub taps: u32,
    /// Whether parts of the picture stay where they are, and must not be blurred by their neighbours.
    pub has_still_parts: bool,
    /// What shows off the attractor.
    pub background: LinearRgba,
}

impl Sampler {
    /// With a transparent background.
    pub fn new(filter: Filter, source: [u32; 2], size: [u32; 2], density: u32) -> Self {
        let density = if filter == Filter::Area { density } else { 1 };
        let nominal = size.map(|side| ((side * density) as f32).recip());
        let reduction = (source[0] as f32 * nominal[0]).max(source[1] as f32 * nominal[1]).max(1.0);
        // The loops of one invocation must stay short.
        let taps = ((12.0 * reduction) as u32).min(192 / density);
        let widest = 32.0 * reduction;
        Self {
            filter,
            source,
            size,
            density,
            nominal,
            widest,
            taps,
            has_still_parts: false,
            background: [0.0; 4],
        }
    }

    /// The samples that a tile reads: its own, and for `area` their neighbours.
    pub fn raster(&self, tile: Tile) -> Raster<2> {
        let (whole, apron) =
            (self.size.map(|side| side * self.density), u32::from(self.filter == Filter::Area));
        let first = tile.origin.map(|start| (start * self.density).saturating_sub(apron));
        let end =
            |axis: usize| ((tile.origin[axis] + tile.size[axis]) * self.density + apron).min(whole[axis]);
        Raster { whole, first, size: [0, 1].map(|axis| end(axis) - first[axis]), top_down: true }
    }
}
