//! All that a shaded picture needs beside its subject: the camera, the shadow map and the supersampling.

use super::{Outline, Projection, RenderMesh, RenderVolume};
use crate::base::error::{Error, Result};
use crate::geometry::{Affine3, Point};
use crate::picture::PixelFormat;
use crate::picture::srgb::to_linear;
use crate::scene::camera::Camera;
use crate::scene::{Background, Rgb};

/// Towards the main light, in the eye's view space: over the viewer's left shoulder.
pub(super) const SUN: Point<3> = [-0.48, 0.64, 0.6];

/// The most pixels a side. Every device can draw into a texture this large.
const MAX_SIDE: u32 = 8192;

/// The most samples, at 12 bytes each, that fit the smallest limit on a buffer.
const AFFORDABLE_SAMPLES: u64 = (128 << 20) / 12;

const BACKDROP: Background = Background::Solid(Rgb::from_hex(0x14161c));

/// A mesh or a volume, ready to be drawn.
pub(crate) enum Subject {
    Mesh(RenderMesh),
    Volume(RenderVolume),
}

impl Subject {
    /// From the coordinates in which it is kept to those of its file, and back.
    pub fn placement(&self) -> (Affine3, Affine3) {
        let to_world = match self {
            Self::Mesh(mesh) => mesh.to_world,
            Self::Volume(voxels) => Affine3::scale(voxels.volume.notes.spacing.unwrap_or([1.0; 3])),
        };
        (to_world, to_world.inverse().unwrap_or(Affine3::identity()))
    }

    pub fn outline(&self) -> Outline {
        let (to_world, _) = self.placement();
        match self {
            Self::Mesh(mesh) => {
                Outline::around(mesh.positions.len(), |at| to_world.apply(mesh.positions[at].map(f64::from)))
            }
            Self::Volume(voxels) => {
                let rim = voxels.rim();
                Outline::around(rim.len(), |at| to_world.apply(rim[at]))
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ShadingSetup {
    pub eye: Projection,
    /// What the sun sees is lit.
    pub sun: Projection,
    /// From the eye's view space to the sun's.
    pub to_sun: Affine3,
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// Samples along each side of a pixel.
    pub oversample: u32,
    /// Linear light, premultiplied.
    pub background: [f32; 4],
    pub format: PixelFormat,
}

impl ShadingSetup {
    /// `placement` and `outline` are the [`Subject`]'s. `oversample` is lowered for a large picture.
    pub fn new(
        camera: &Camera,
        (to_world, from_world): &(Affine3, Affine3),
        outline: &Outline,
        size: [u32; 2],
        oversample: u32,
    ) -> Result<Self> {
        camera.validate()?;
        let (longest, pixels) = (size[0].max(size[1]), u64::from(size[0]) * u64::from(size[1]));
        if longest > MAX_SIDE || pixels == 0 {
            return Err(Error::Limit(format!(
                "a shaded picture has 1 to {MAX_SIDE} pixels a side; change ‘size’"
            )));
        }
        let fits = |times: &u32| {
            times * longest <= MAX_SIDE && u64::from(times * times) * pixels <= AFFORDABLE_SAMPLES
        };
        let oversample = (1..=oversample.min(4)).rev().find(fits).unwrap_or(1);
        let eye = Projection::new(camera, outline, size.map(|side| side * oversample))
            .of_model(to_world, from_world);
        let (sun, to_sun) = eye.seen_from(SUN, (longest * oversample / 2).clamp(256, 2048));
        Ok(Self { eye, sun, to_sun, size, oversample, background: [0.0; 4], format: PixelFormat::Eight }
            .against(None))
    }

    /// With this background, or the usual one.
    pub fn against(self, background: Option<Background>) -> Self {
        let background = match background.unwrap_or(BACKDROP) {
            Background::Solid(color) => {
                let [r, g, b] = color.to_unit().map(|channel| to_linear(channel as f32));
                [r, g, b, 1.0]
            }
            Background::Transparent => [0.0; 4],
        };
        Self { background, ..self }
    }

    pub fn pixels(&self) -> usize {
        self.size[0] as usize * self.size[1] as usize
    }
}
