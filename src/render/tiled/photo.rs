//! A transformed picture of any size, band by band. Only its source is held whole.

use super::{Band, JobContext, MemoryCosts, OutputSpec, Tiling, rows_of};
use crate::base::error::Result;
use crate::formats::output::StagedPath;
use crate::formats::part::{PartContent, PartHeader, ShardBy, WorkDone};
use crate::formats::picture::{ImageFormat, ImageMetadata, PixelLayout, Strip};
use crate::geometry::is_nowhere;
use crate::picture::{Photo, PixelFormat, Pixels, Tile};
use crate::plan::warp;
use crate::render::Destination;
use crate::render::warp::{Mapping, SourcePicture, Warp};

/// The bytes of a pixel's samples' positions, twice, and of the pixel itself.
const PIXEL_BYTES: u64 = 2 * 32 + 16;

/// The most pixels of a tile. Their samples' positions fit any GPU's buffers.
const MAX_TILE: u64 = 1 << 19;

/// Writes the transformed picture, or a shard of it, and says which algorithm did the work.
pub(crate) fn stream_photo(
    mut photo: Photo,
    warp: &Warp,
    target: &Destination,
    context: JobContext,
) -> Result<warp::WarpSummary> {
    let (size, whole) = (warp.size.unwrap_or(photo.pixels.size), context.progress);
    let kind = target.shard.is_none().then(|| ImageFormat::of(&target.path)).transpose()?;
    match (kind, photo.pixels.format) {
        (Some(ImageFormat::Exr), _) => photo = photo.at_depth(PixelFormat::Linear),
        (Some(kind), own @ PixelFormat::Linear) if kind.depth(own) != own => {
            whole.warn("this format is not as deep as the picture; a .tif would keep all of it");
            photo = photo.at_depth(PixelFormat::Sixteen);
        }
        _ => {}
    }
    kind.map_or(Ok(()), |kind| kind.check_target(&target.path))?;
    let mapping = Mapping::new(context.engine, warp, photo.pixels.size, 2, whole.between(0.0, 0.5))?;
    let whole = whole.between(if mapping.is_whole() { 0.5 } else { 0.0 }, 1.0);
    let ((sampler, result), format) = (mapping.settle(&photo, warp.background), photo.pixels.format);
    let metadata = ImageMetadata { dpi: target.dpi, ..ImageMetadata::for_photo(&result) };
    let layout: PixelLayout = metadata.layout;
    kind.map_or(Ok(()), |kind| kind.check_layout(layout))?;
    let held = kind.map_or(Ok(0), |kind| kind.held_within(layout, context.limits.memory))?;
    let costs = MemoryCosts {
        size,
        oversample: 1,
        margin: 0,
        bin_bytes: PIXEL_BYTES,
        capacity: MAX_TILE,
        pixel_bytes: layout.pixel_bytes() as u64,
        held_bytes: held + 4 * photo.pixels.words.len() as u64,
        pays_by_tile: true,
    };
    let shard = target.shard.map(|shard| (shard, ShardBy::Tiles));
    let (spans, tiling) = (rows_of(shard, size[1], true), Tiling::choose(&costs, size[1], &context.limits)?);
    let origin = format!("{} {}", photo.fingerprint(), warp.fingerprint());
    let header = PartHeader {
        origin,
        shard,
        ..PartHeader::new(
            context.engine.device(),
            PartContent::Pixels { metadata: metadata.clone(), timing: None },
        )
    };
    let sink = |staged: StagedPath| ImageFormat::of(&target.path)?.create(staged, &metadata);
    let is_long = tiling.bands_of(&spans, 0).len() > 1;
    let order = OutputSpec { target: &target.path, header, sink: shard.is_none().then_some(&sink), is_long };
    let source = SourcePicture::new(context.engine, &photo.pixels, whole)?;
    let draw = |tile: Tile, is_blank: &mut bool, progress: crate::base::progress::Progress| {
        let (field, mut pixels) =
            (mapping.field(tile, progress.between(0.0, 0.6))?, Pixels::new(tile.size, format)?);
        *is_blank = *is_blank && field.positions()?.iter().all(|position| is_nowhere(*position));
        field
            .resample(&source, &sampler, tile, &mut pixels.words, progress.between(0.6, 1.0))
            .map(|()| pixels)
    };
    order.write(context, |band_writer| {
        let (bands, mut is_blank) = (
            tiling.bands_of(&spans, band_writer.mark.row),
            mapping.has_gaps && shard.is_none() && band_writer.mark.row == 0,
        );
        for (index, &band) in bands.iter().enumerate() {
            let (tiles, mut strips) = (tiling.tiles(band), Strip::blank(layout.with_rows(band.size[1]))?);
            for (step, &tile) in tiles.iter().enumerate() {
                let pixels =
                    draw(tile, &mut is_blank, whole.part(index, bands.len()).part(step, tiles.len()))?;
                Strip::paste(&mut strips, [tile.origin[0], tile.origin[1] - band.origin[1]], &pixels);
            }
            band_writer.send(
                band.rows(),
                Band::Strips(strips),
                WorkDone { tiles: tiles.len() as u64, ..WorkDone::default() },
            )?;
        }
        if is_blank {
            whole.warn("the picture is blank: no pixel is on the target attractor; move or widen the view");
        }
        Ok(band_writer.mark.work)
    })?;
    Ok(mapping.work)
}
