//! Footage as one cube of space and time, under a transformation in three dimensions (Barnsley and
//! Harding, 3.0.2). Time is the third axis, from 0 at the first frame's start to 1 at the last's end.
//!
//! The source waits in a file. The result is made in slabs of frames: a slab's voxels are sorted by
//! the frames that they come from, so each of those is read once, and only two are held.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::output::VideoSpec;
use super::photo::{origin_of, send_frame};
use crate::base::canonical::{Digest, Verbatim};
use crate::base::error::{Error, Result, zeroed};
use crate::base::memory::show_bytes;
use crate::base::progress::Progress;
use crate::formats::picture::{ImageMetadata, PixelLayout, Strip};
use crate::formats::video::Footage;
use crate::geometry::is_nowhere;
use crate::picture::srgb::{LinearRgba, SrgbCodec, to_linear};
use crate::picture::{PixelFormat, Pixels, Tile};
use crate::plan::warp::{AxisMap, Filter, Raster, SystemPair, WarpMethod};
use crate::render::Destination;
use crate::render::tiled::JobContext;
use crate::render::warp::{Warp, positions};
use crate::scene::Background;

/// What a voxel of a slab takes besides its pixel: its position, with a copy on the way from a
/// device, and its place in the order of reading.
const VOXEL_BYTES: u64 = 2 * 12 + 4;

/// The most voxels of a slab. Their positions fit any GPU's buffers.
const MAX_SLAB: u64 = 1 << 23;

/// The source's frames, in a file with no name.
struct Spool {
    file: File,
    folder: PathBuf,
    size: [u32; 3],
    format: PixelFormat,
}

impl Spool {
    /// The file lies beside `target`, since the system's folder for such files may be in memory.
    fn fill(footage: &mut Footage, format: PixelFormat, target: &Path, progress: Progress) -> Result<Self> {
        let folder = Path::new(".").join(target.parent().unwrap_or(target));
        let fail = |cause| Error::writing(&folder, cause);
        let (mut file, [width, height], frames) = (
            tempfile::tempfile_in(&folder).map_err(fail)?,
            footage.template.pixels.size,
            footage.schedule.timing.frames,
        );
        for frame in 0..frames {
            let photo = footage.frame(frame, format, progress.observer())?;
            file.write_all(bytemuck::cast_slice(&photo.pixels.words)).map_err(fail)?;
            progress.report(f64::from(frame + 1) / f64::from(frames))?;
        }
        Ok(Self { file, folder, size: [width, height, frames], format })
    }

    fn read(&mut self, frame: u32, pixels: &mut Pixels) -> Result<()> {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut pixels.words);
        let place = SeekFrom::Start(u64::from(frame) * bytes.len() as u64);
        (self.file.seek(place).and_then(|_| self.file.read_exact(bytes)))
            .map_err(|cause| Error::reading(&self.folder, cause))
    }

    /// The voxel before a position along each axis, and how far on the position is towards the next.
    #[inline]
    fn locate(&self, position: [f32; 3], filter: Filter) -> [(u32, f32); 3] {
        std::array::from_fn(|axis| {
            let side = self.size[axis] as f32;
            let place = (if axis == 1 { 1.0 - position[axis] } else { position[axis] } * side - 0.5)
                .clamp(0.0, side - 1.0);
            if filter == Filter::Nearest {
                ((place + 0.5) as u32, 0.0)
            } else {
                (place as u32, place.fract())
            }
        })
    }

    /// The pixels at some positions.
    fn sample(
        &mut self,
        positions: &[[f32; 3]],
        filter: Filter,
        background: LinearRgba,
        progress: Progress,
    ) -> Result<Vec<u32>> {
        let ([width, height, frames], words, light) =
            (self.size, self.format.words(), SrgbCodec::new(self.format));
        let mut result: Vec<u32> = zeroed(positions.len() * words, "the frames")?;
        let mut voxels: Vec<Vec<u32>> = vec![Vec::new(); frames as usize];
        for (voxel, (&position, pixel)) in positions.iter().zip(result.chunks_exact_mut(words)).enumerate() {
            match is_nowhere(position) {
                true => light.encode_into(background, pixel),
                false => voxels[self.locate(position, filter)[2].0 as usize].push(voxel as u32),
            }
        }
        let mut pair =
            [Pixels::new([width, height], self.format)?, Pixels::new([width, height], self.format)?];
        let mut held = None;
        for (frame, voxels) in (0..).zip(&voxels).filter(|(_, voxels)| !voxels.is_empty()) {
            if held == Some(frame) {
                pair.swap(0, 1)
            } else {
                self.read(frame, &mut pair[0])?
            }
            self.read((frame + 1).min(frames - 1), &mut pair[1])?;
            held = Some(frame + 1);
            let blend = |voxel: &u32| {
                let (place, mut sum, mut pixel) =
                    (self.locate(positions[*voxel as usize], filter), [0.0; 4], [0; 4]);
                for corner in 0..8 {
                    let step = |axis: usize| corner >> axis & 1;
                    let weight: f32 = (0..3)
                        .map(|axis| if step(axis) == 1 { place[axis].1 } else { 1.0 - place[axis].1 })
                        .product();
                    if weight > 0.0 {
                        let at = (place[1].0 + step(1)) as usize * width as usize
                            + (place[0].0 + step(0)) as usize;
                        let color = light.decode(&pair[step(2) as usize].words[at * words..][..words]);
                        sum = std::array::from_fn(|channel| sum[channel] + weight * color[channel]);
                    }
                }
                light.encode_into(sum, &mut pixel[..words]);
                pixel
            };
            for voxels in voxels.chunks(1 << 16) {
                for (&voxel, pixel) in voxels.iter().zip(voxels.par_iter().map(blend).collect::<Vec<_>>()) {
                    result[voxel as usize * words..][..words].copy_from_slice(&pixel[..words]);
                }
            }
            progress.report(f64::from(frame) / f64::from(frames))?;
        }
        Ok(result)
    }
}

/// Where a slab's voxels come from.
fn slab_positions(
    pairs: &[SystemPair<3>],
    warp: &Warp,
    source: [u32; 3],
    raster: &Raster<3>,
    context: JobContext,
) -> Result<Vec<[f32; 3]>> {
    let axes: Option<Vec<[AxisMap; 3]>> = pairs.iter().map(SystemPair::axes).collect();
    let Some(axes) = axes.filter(|_| warp.options.method == WarpMethod::Auto) else {
        return Ok(positions(context.engine, pairs, source, raster, &warp.options, context.progress)?.0);
    };
    let [xs, ys, zs] = [0, 1, 2].map(|axis| {
        let source = |cell| {
            axes.iter().rev().fold(raster.coordinate(axis, cell), |at, maps| maps[axis].source(at)) as f32
        };
        (0..raster.size[axis]).map(source).collect::<Vec<f32>>()
    });
    let mut found = Vec::with_capacity(raster.count());
    for (y, z) in zs.iter().flat_map(|&z| ys.iter().map(move |&y| (y, z))) {
        found.extend(xs.iter().map(|&x| [x, y, z]));
    }
    Ok(found)
}

pub(super) fn warp_cube(
    mut footage: Footage,
    warp: &Warp,
    destination: &Destination,
    context: JobContext,
) -> Result<ImageMetadata> {
    if !matches!(warp.options.method, WarpMethod::Auto | WarpMethod::PerPixel) || warp.mask.is_some() {
        return Err(Error::Usage(
            "a cube of space and time is made in slabs; leave out ‘method’ and ‘mask’".into(),
        ));
    }
    let pairs = warp.warp_chain.pairs([1.0; 3], [1.0; 3])?;
    let (format, timing, source) = (
        destination.format(footage.template.pixels.format)?,
        footage.schedule.timing,
        footage.template.pixels.size,
    );
    let size = warp.size.unwrap_or(source);
    let (pixels, pixel_bytes) = (Tile::whole(size).pixels() as u64, 4 * format.words() as u64);
    // Two frames of the source, and three of the result on their way to the file.
    let held = (2 * Tile::whole(source).pixels() as u64 + 3 * pixels) * pixel_bytes;
    let each = pixels * (VOXEL_BYTES + pixel_bytes);
    if held + each > context.limits.memory {
        return Err(Error::Limit(format!(
            "a cube of frames of this size needs ‘memory = {}’ or more",
            show_bytes(held + each)
        )));
    }
    let depth = ((context.limits.memory - held) / each).min(MAX_SLAB / pixels).max(1) as u32;
    let background = match warp
        .background
        .or(footage.template.has_alpha.then_some(Background::Transparent))
        .unwrap_or_default()
    {
        Background::Solid(color) => {
            let [red, green, blue] = color.to_unit().map(|value| to_linear(value as f32));
            [red, green, blue, 1.0]
        }
        Background::Transparent => [0.0; 4],
    };
    let layout = PixelLayout::of(size, format, footage.template.has_alpha || background[3] == 0.0);
    let video_spec = VideoSpec {
        metadata: ImageMetadata::plain(layout),
        schedule: footage.schedule.clone(),
        origin: Digest::of("cube % %", &[&Verbatim(&origin_of(&footage)), &Verbatim(&warp.fingerprint())]),
    };
    destination.write(&video_spec, context, |band_writer| {
        let mut spool =
            Spool::fill(&mut footage, format, &destination.path, context.progress.between(0.0, 0.1))?;
        let all = destination.frames(timing);
        let frames = all.start.max((band_writer.mark.row / u64::from(size[1])) as u32)..all.end;
        let slabs = frames.clone().step_by(depth as usize);
        for (index, first) in slabs.clone().enumerate() {
            let progress = context.progress.between(0.1, 1.0).part(index, slabs.len());
            let slab = [size[0], size[1], depth.min(frames.end - first)];
            let raster = Raster {
                whole: [size[0], size[1], timing.frames],
                first: [0, 0, first],
                size: slab,
                top_down: true,
            };
            let found = slab_positions(
                &pairs,
                warp,
                spool.size,
                &raster,
                JobContext { progress: progress.between(0.0, 0.5), ..context },
            )?;
            let words = spool.sample(&found, warp.filter, background, progress.between(0.5, 1.0))?;
            for (frame, words) in (first..).zip(words.chunks_exact(pixels as usize * format.words())) {
                send_frame(
                    band_writer,
                    frame,
                    Strip::of_pixels(layout, &Pixels { size, format, words: words.to_vec() })?,
                )?;
            }
        }
        Ok(())
    })?;
    Ok(video_spec.metadata)
}
