//! Balls that need no file: a planet, solid or in layers.

use std::array::from_fn;

use rayon::prelude::*;

use super::{Scalar, Volume, VolumeMetadata, VoxelLayout};
use crate::base::error::Result;
use crate::geometry::{Point, dot, length};
use crate::scene::Rgb;

/// As a share of the cube's half side. The margin leaves the surface smooth at the poles.
const RADIUS: f64 = 0.96;

/// Labels up to this one are the surface, from the deep sea to the snow; the rest go down to the core.
const SURFACE: usize = 127;

const TERRAIN: [u32; 16] = [
    0x0d2c5e, 0x0f3569, 0x123f78, 0x154a85, 0x185892, 0x1d6ba0, 0x2787b0, 0x4fb3bf, 0xd9c98f, 0x5f9c4a,
    0x3f8340, 0x2f6b3a, 0x6f7a42, 0x8f7a55, 0xb5a898, 0xf4f6f8,
];
const DEPTHS: [u32; 8] = [0x5a3a2c, 0xa8442a, 0x3a1f22, 0xd9622b, 0x8c2f24, 0xf59a32, 0xffc94d, 0xfff3c4];

/// The colour of each label.
pub(crate) fn palette() -> [[u8; 4]; 256] {
    from_fn(|label| {
        let hex = match label {
            0 => return [0; 4],
            1..=SURFACE => TERRAIN[label / 8],
            _ => DEPTHS[(label - SURFACE - 1) / 16],
        };
        let Rgb([r, g, b]) = Rgb::from_hex(hex);
        [r, g, b, 255]
    })
}

/// The label of the surface in a direction of length 1, with y to the north.
pub(crate) fn terrain(direction: Point<3>) -> u8 {
    // Waves along directions spread by the golden angle, each shorter and lower than the last.
    static WAVES: std::sync::LazyLock<[(Point<3>, f64); 20]> = std::sync::LazyLock::new(|| {
        from_fn(|wave| {
            let (turn, z) = (2.399_963 * wave as f64, (0.2 + 0.754_878 * wave as f64).fract() * 2.0 - 1.0);
            let (ring, frequency) = ((1.0 - z * z).sqrt(), 2.6 * 1.15f64.powi(wave as i32));
            ([ring * turn.cos(), ring * turn.sin(), z].map(|along| along * frequency), frequency.powf(-0.9))
        })
    });
    let waves = WAVES.iter().enumerate();
    let height: f64 =
        waves.map(|(wave, (along, size))| size * (dot(*along, direction) + 1.7 * wave as f64).sin()).sum();
    let ice = 12.0 * (direction[1].abs() - 0.86).max(0.0);
    (58.0 + 42.0 * (height + 1.3 * ice)).clamp(1.0, SURFACE as f64) as u8
}

/// The label of the inside, at a share of the radius.
pub(crate) fn layer(radius: f64) -> u8 {
    (255.0 - 128.0 * radius).clamp(SURFACE as f64 + 1.0, 255.0) as u8
}

/// A ball in a cube of `side` voxels: labels, or for a picture RGBA whose alpha is smooth at the rim.
pub(crate) fn planet(side: usize, is_layered: bool, for_picture: bool) -> Result<Volume> {
    let (palette, layout) =
        (palette(), VoxelLayout::new([side; 3], if for_picture { 4 } else { 1 }, Scalar::U8)?);
    let notes =
        VolumeMetadata { palette: (!for_picture).then(|| Box::new(palette)), ..VolumeMetadata::default() };
    let mut volume = Volume::zeroed(layout, notes)?;
    let radius = RADIUS * side as f64 / 2.0;
    volume.data.par_chunks_mut(side * layout.channels).enumerate().for_each(|(row, voxels)| {
        for (x, voxel) in voxels.chunks_exact_mut(layout.channels).enumerate() {
            let offset = [x, row % side, row / side].map(|index| index as f64 + 0.5 - side as f64 / 2.0);
            let (distance, crust) = (length(offset), 3.0 + 0.02 * radius);
            let label = match radius - distance {
                ..-4.0 => continue,
                depth if depth < crust => terrain(offset.map(|along| along / distance.max(1e-9))),
                _ => layer(if is_layered { distance / radius } else { 1.0 }),
            };
            if for_picture {
                voxel.copy_from_slice(&palette[usize::from(label)]);
                voxel[3] = (128.0 + 64.0 * (radius - distance)) as u8;
            } else if distance <= radius {
                voxel[0] = label;
            }
        }
    });
    Ok(volume)
}
