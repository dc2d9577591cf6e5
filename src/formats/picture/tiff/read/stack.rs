//! Pages as the slices and channels of a volume.

use super::super::tag::Tag;
use super::color;
use super::compression::Compression;
use super::contents::Contents;
use super::damaged;
use super::description::{Axis, Description};
use super::directory::Directory;
use super::page::{Page, Photometric};
use super::raster::Raster;
use crate::base::error::{Error, Result};
use crate::base::memory;
use crate::formats::volume::slice_of;
use crate::volume::{Scalar, Volume, VolumeMetadata, VoxelLayout};

/// A lone slice with more channels than this is a stack that its writer mislabelled, as tifffile does by default.
const LIKELY_CHANNELS: usize = 16;

/// The planes of a file.
struct Stack<'a> {
    pages: &'a [Directory<'a>],
    description: Option<Description>,
    /// The bytes from one plane to the next, where they all follow one directory. ImageJ stores stacks of
    /// over 4 GB so.
    step: Option<u64>,
}

impl<'a> Stack<'a> {
    fn of(contents: &'a Contents<'a>) -> Self {
        let description = Description::of(&contents.pages[0]);
        let step = match (&contents.pages[..], description.as_ref().map_or(1, Description::planes)) {
            ([only], planes @ 2..) => step_between(only, planes),
            _ => None,
        };
        Self { pages: &contents.pages, description, step }
    }

    fn planes(&self) -> usize {
        self.step.and(self.description.as_ref()).map_or(self.pages.len(), Description::planes)
    }

    /// The planes of each slice's channels, one slice after another, and how many a slice has.
    fn arrange(&self, warn: &dyn Fn(&str)) -> (Vec<usize>, usize) {
        let count = self.planes();
        let in_order = || ((0..count).collect(), 1);
        let Some(description) = &self.description else { return in_order() };
        let described = description.planes();
        if described > count {
            warn(&format!(
                "it describes {described} planes and has {count}, each of which is taken for a slice; \
                 if the others are in other files, join them in Fiji or with `bfconvert`"
            ));
            return in_order();
        } else if described < count {
            if description.is_open_ended && description.length(Axis::Slice) == described {
                return in_order();
            } else if described == 1 {
                warn(&format!("its {count} pages are separate pictures, which are taken for slices"));
                return in_order();
            }
            warn(&format!("only its first series is read, which has {described} of its {count} pages"));
        }
        let [slices, channels, frames] =
            [Axis::Slice, Axis::Channel, Axis::Frame].map(|axis| description.length(axis));
        if description.is_guess {
            warn(&format!(
                "it does not name its axes, which are taken for {slices} slices of {channels} channels; \
                 write it with axes, such as ZCYX"
            ));
        }
        let (depth_axis, channels) = match (slices, frames) {
            (1, 1) if channels > LIKELY_CHANNELS => {
                warn(&format!("its {channels} channels are taken for slices"));
                (Axis::Channel, 1)
            }
            (_, 1) => (Axis::Slice, channels),
            (1, _) => {
                warn(&format!("it is a time series, whose {frames} frames are taken for slices"));
                (Axis::Frame, channels)
            }
            _ => {
                warn(&format!(
                    "it is a time series of {frames} volumes, and only the first is read; \
                     save each apart, as with `bfconvert IN.tif OUT-%t.tif`"
                ));
                (Axis::Slice, channels)
            }
        };
        let mut pages: Vec<usize> = (0..described).collect();
        // Each plane is placed once, which bounds the work.
        let runs = description
            .placements
            .iter()
            .flat_map(|&[plane, page, run]| (plane..described).zip(page..count).take(run));
        runs.take(described).for_each(|(plane, page)| pages[plane] = page);
        let page = |at: usize| {
            pages[description.plane(depth_axis, at / channels)
                + description.plane(Axis::Channel, at % channels)]
        };
        ((0..description.length(depth_axis) * channels).map(page).collect(), channels)
    }

    /// One plane, as a volume of one slice.
    fn read(&self, index: usize, warn: &dyn Fn(&str)) -> Result<(VoxelLayout, Vec<u8>)> {
        let mut page = Page::of(&self.pages[if self.step.is_some() { 0 } else { index }])?;
        let shift = self.step.unwrap_or(0) * index as u64;
        page.offsets.iter_mut().for_each(|offset| *offset += shift);
        // The samples of a described stack are its data, and a palette only shows them.
        if self.description.is_some()
            && matches!(page.photometric, Photometric::Palette | Photometric::MinIsWhite)
        {
            page.photometric = Photometric::MinIsBlack;
        }
        let is_plain =
            matches!(page.photometric, Photometric::MinIsBlack | Photometric::MinIsWhite | Photometric::Rgb);
        let is_associated =
            page.directory.number(Tag::ExtraSamples)? == Some(1) && matches!(page.bits, 8 | 16);
        if !is_plain || is_associated && self.description.is_none() {
            return slice_of(&color::photo(&page, warn)?);
        }
        let Raster { size: [width, height], mut data } = Raster::of(&page, warn)?;
        if page.scalar() == Scalar::U8 && page.bits < 8 && self.description.is_none() {
            let white = page.mask() as u16;
            data.iter_mut().for_each(|level| *level = ((u16::from(*level) * 255 + white / 2) / white) as u8);
        }
        let is_mask = page.bits == 1 && page.scalar() == Scalar::U8 && self.description.is_some();
        let scalar = if is_mask { Scalar::Bool } else { page.scalar() };
        Ok((VoxelLayout::new([width, height, 1], page.samples, scalar)?, data))
    }
}

/// The bytes of an uncompressed page, if the file has room for so many after its first strip.
fn step_between(directory: &Directory, planes: usize) -> Option<u64> {
    let page = Page::of(directory).ok().filter(|page| page.compression == Compression::None)?;
    let step = (page.row_bytes() * page.planes()) as u64 * page.size[1] as u64;
    let end = step.checked_mul(planes as u64)?.checked_add(page.offsets[0])?;
    let is_inside = |offset: &u64| (page.offsets[0]..page.offsets[0] + step).contains(offset);
    (end <= directory.file.length && !directory.has(Tag::TileWidth) && page.offsets.iter().all(is_inside))
        .then_some(step)
}

pub(super) fn plane_count(contents: &Contents) -> usize {
    Stack::of(contents).planes()
}

/// Whether a file has several planes of one size, or says that it had before it was cut short.
pub(super) fn is_stack(contents: &Contents) -> bool {
    if let [first, second, ..] = &contents.pages[..] {
        return first.size() == second.size();
    }
    let stack = Stack::of(contents);
    stack.step.is_some() || contents.is_cut_short && stack.description.is_some_and(|found| found.planes() > 1)
}

pub(super) fn volume(contents: &Contents, warn: &dyn Fn(&str)) -> Result<Volume> {
    let stack = Stack::of(contents);
    if contents.is_cut_short && stack.step.is_none() {
        return Err(damaged(format_args!("its pages break off after page {}", stack.planes())));
    }
    let (planes, channels) = stack.arrange(warn);
    let within = |index: usize| move |error: Error| error.within(format_args!("page {}", index + 1));
    let (first, data) = stack.read(planes[0], warn).map_err(within(planes[0]))?;
    let size = [first.size[0], first.size[1], planes.len() / channels];
    let description = stack.description.as_ref();
    let layout = match description
        .filter(|found| found.planes() == planes.len())
        .and_then(|found| found.array_shape)
    {
        Some([z, y, x, channels]) => VoxelLayout::new([x, y, z], channels, first.scalar)?,
        None => VoxelLayout::new(size, first.channels * channels, first.scalar)?,
    };
    if layout.bytes() != first.bytes() * planes.len() {
        return Err(damaged("its pages do not have the shape that it describes"));
    }
    memory::check(layout.bytes() as u64, "the volume")?;
    let spacing = description.and_then(|found| found.spacing);
    let unit = description.and_then(|found| found.unit.clone());
    let mut volume = Volume::zeroed(layout, VolumeMetadata { spacing, unit, ..VolumeMetadata::default() })?;

    let mut first_data = Some(data);
    for (at, &index) in planes.iter().enumerate() {
        let (found, data) = match first_data.take() {
            Some(data) => (first, data),
            None => stack.read(index, warn).map_err(within(index))?,
        };
        first.check_alike(found).map_err(within(index))?;
        let slice = &mut volume.data[at / channels * channels * data.len()..][..channels * data.len()];
        if channels == 1 {
            slice.copy_from_slice(&data);
            continue;
        }
        let bytes = first.voxel_bytes();
        let samples = slice.chunks_exact_mut(bytes).skip(at % channels).step_by(channels);
        samples.zip(data.chunks_exact(bytes)).for_each(|(out, sample)| out.copy_from_slice(sample));
    }
    Ok(volume)
}
