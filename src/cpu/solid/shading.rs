//! Deferred shading of the G-buffer: a sun with a shadow map, a sky with screen-space ambient occlusion,
//! and a weak fill light. Pixels are supersampled.

use std::array::from_fn;
use std::iter::successors;

use super::for_each_row;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::geometry::{Point, difference, dot, length};
use crate::mesh::unit;
use crate::picture::srgb::{from_linear, to_linear};
use crate::picture::{PixelFormat, Pixels};
use crate::plan::solid::{Projection, ShadingSetup, Surface};

const SUN_TAPS: u32 = 4;
const SKY_TAPS: u32 = 10;

/// How far off a surface can hide the sky, in view space.
const SKY_REACH: f64 = 0.22;

struct Lighting<'a> {
    setup: &'a ShadingSetup,
    g_buffer: &'a [Surface],
    shadow_map: &'a [Surface],
    /// Linear light for each sRGB byte.
    decoded: [f64; 256],
}

/// Places round a point, each turned from the last by the golden angle.
#[derive(Clone, Copy)]
struct Spiral {
    phase: f64,
    spoke: Point<2>,
}

impl Spiral {
    /// Each tap's direction, and how far out it is from 0 to 1.
    fn taps(self, count: u32) -> impl Iterator<Item = (Point<2>, f64)> {
        let turned = |&[x, y]: &Point<2>| {
            Some([-0.737_368_9 * x - 0.675_490_3 * y, 0.675_490_3 * x - 0.737_368_9 * y])
        };
        successors(Some(self.spoke), turned)
            .zip((0..count).map(move |tap| (f64::from(tap) + self.phase) / f64::from(count)))
    }
}

/// The sample nearest to `reach` along a direction from a place: its middle, and its z.
#[inline(always)]
fn tap(
    projection: &Projection,
    surfaces: &[Surface],
    place: Point<2>,
    direction: Point<2>,
    reach: f64,
) -> (Point<2>, f64) {
    let [x, y] =
        from_fn(|axis| ((place[axis] + direction[axis] * reach) as u32).min(projection.size[axis] - 1));
    ([f64::from(x) + 0.5, f64::from(y) + 0.5], surfaces[(y * projection.size[0] + x) as usize].z.into())
}

impl Lighting<'_> {
    /// The share of the sun that a point sees.
    fn sun_visibility(&self, point: Point<3>, normal: Point<3>, spiral: Spiral) -> f64 {
        let ShadingSetup { sun, to_sun, .. } = self.setup;
        let texel = 1.0 / sun.scale;
        let lifted = to_sun.apply(from_fn(|axis| point[axis] + normal[axis] * 3.0 * texel));
        let place = sun.project(lifted);
        let is_lit = |&(direction, part): &(_, f64)| {
            lifted[2] + texel >= tap(sun, self.shadow_map, place, direction, 2.5 * part.sqrt()).1
        };
        spiral.taps(SUN_TAPS).filter(is_lit).count() as f64 / f64::from(SUN_TAPS)
    }

    /// The share of the sky that a point sees, judged from the surfaces round it in the picture.
    fn sky_visibility(&self, place: Point<2>, point: Point<3>, normal: Point<3>, spiral: Spiral) -> f64 {
        let eye = &self.setup.eye;
        let hidden = spiral.taps(SKY_TAPS).map(|(direction, part)| {
            let (near, z) =
                tap(eye, self.g_buffer, place, direction, 1.5 + SKY_REACH * eye.scale * part * part);
            let offset = difference(eye.unproject(near, z), point);
            let gap = length(offset) + 1e-5;
            (dot(normal, offset) / gap - 0.1).max(0.0) * (1.0 - gap * (0.5 / SKY_REACH)).max(0.0)
        });
        (1.0 - 2.6 * hidden.sum::<f64>() / f64::from(SKY_TAPS)).max(0.08)
    }

    fn light_at(&self, [x, y]: [u32; 2], phase: f64) -> [f32; 4] {
        let found = self.g_buffer[(y * self.setup.eye.size[0] + x) as usize];
        if found.z == Surface::NONE.z {
            return self.setup.background;
        }
        let place = [f64::from(x) + 0.5, f64::from(y) + 0.5];
        let point = self.setup.eye.unproject(place, found.z.into());
        let across = found.normal.map(|value| f64::from(value) / 32767.0);
        let normal = [across[0], across[1], (1.0 - dot(across, across)).max(0.0).sqrt()];
        let (sin, cos) = (std::f32::consts::TAU * ((7.0 * phase).fract() - 0.5) as f32).sin_cos();
        let spiral = Spiral { phase, spoke: [cos.into(), sin.into()] };

        let to_sun = self.setup.to_sun.linear[2];
        let sun = dot(normal, to_sun).max(0.0) * self.sun_visibility(point, normal, spiral);
        let open = self.sky_visibility(place, point, normal, spiral);
        let (upward, aside) = (0.5 + 0.5 * normal[1], dot(normal, [0.9, -0.1, 0.42]).max(0.0));
        let halfway = unit([to_sun[0], to_sun[1], to_sun[2] + 1.0]).unwrap_or_default();
        let gloss = 0.14 * dot(normal, halfway).max(0.0).powi(32);
        let [r, g, b] = from_fn(|k| {
            let albedo = self.decoded[usize::from(found.color[k])];
            let sky = [0.10, 0.09, 0.09][k] * (1.0 - upward) + [0.26, 0.31, 0.40][k] * upward;
            let fill = [0.12, 0.15, 0.21][k] * aside;
            (albedo * (sky + fill) * open
                + (albedo + gloss) * [0.92, 0.85, 0.75][k] * sun * (0.6 + 0.4 * open)) as f32
        });
        [r, g, b, 1.0]
    }

    /// Linear light, premultiplied.
    fn pixel(&self, x: u32, y: u32) -> [f32; 4] {
        // The samples of a pixel share out the phases, from a start that differs evenly between neighbours.
        let start = f64::from((x * 49471 + y * 37345) & 0xffff) / 65536.0;
        let (side, count) = (self.setup.oversample, self.setup.oversample.pow(2));
        (0..count).fold([0.0; 4], |sum, index| {
            let at = [x * side + index % side, y * side + index / side];
            let light = self.light_at(at, (f64::from(index) + start) / f64::from(count));
            from_fn(|channel| sum[channel] + light[channel] / count as f32)
        })
    }
}

fn encode(light @ [r, g, b, alpha]: [f32; 4], format: PixelFormat, words: &mut [u32]) {
    let [r, g, b] = [r, g, b].map(|channel| from_linear(channel / alpha.max(1e-6)));
    let levels = |most: f32| [r, g, b, alpha].map(|channel| (most * channel.min(1.0) + 0.5) as u32);
    match format {
        PixelFormat::Eight => words[0] = u32::from_le_bytes(levels(255.0).map(|level| level as u8)),
        PixelFormat::Sixteen => {
            let [r, g, b, alpha] = levels(65535.0);
            words.copy_from_slice(&[r | g << 16, b | alpha << 16]);
        }
        _ => words.iter_mut().zip(light).for_each(|(word, channel)| *word = channel.to_bits()),
    }
}

pub(super) fn shade(
    setup: &ShadingSetup,
    g_buffer: &[Surface],
    shadow_map: &[Surface],
    progress: Progress,
) -> Result<Pixels> {
    let lighting = Lighting {
        setup,
        g_buffer,
        shadow_map,
        decoded: from_fn(|byte| to_linear(byte as f32 / 255.0).into()),
    };
    let mut pixels = Pixels::new(setup.size, setup.format)?;
    let stride = pixels.stride();
    for_each_row(&mut pixels.words, stride, progress, |y, row| {
        for (x, words) in (0..).zip(row.chunks_exact_mut(setup.format.words())) {
            encode(lighting.pixel(x, y as u32), setup.format, words);
        }
    })?;
    Ok(pixels)
}
