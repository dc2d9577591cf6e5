//! A transformed picture of any size, band by band. Only its source is held whole.

use std::path::Path;

use super::{Cargo, Context, Costs, Order, Tiling, rows_of};
use crate::base::error::{Error, Result};
use crate::formats::output::Draft;
use crate::formats::part::{Content, Header, Shard, Split, Work};
use crate::formats::picture::{Kind, Layout, Sheet, Strip};
use crate::geometry::is_nowhere;
use crate::picture::{Format, Photo, Pixels, Tile};
use crate::plan::warp;
use crate::render::warp::{Mapping, Source, Warp};

/// The bytes of a pixel's samples' positions, twice, and of the pixel itself.
const PIXEL_BYTES: u64 = 2 * 32 + 16;

/// The most pixels of a tile. Their samples' positions fit any GPU's buffers.
const MAX_TILE: u64 = 1 << 19;

/// Where a streamed picture goes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PhotoTarget<'a> {
    pub path: &'a Path,
    pub shard: Option<Shard>,
    pub dpi: Option<f64>,
}

/// Writes the transformed picture, or a shard of it, and says which algorithm did the work.
pub(crate) fn stream_photo(
    mut photo: Photo,
    warp: &Warp,
    target: PhotoTarget,
    context: Context,
) -> Result<warp::Work> {
    let (size, whole) = (warp.size.unwrap_or(photo.pixels.size), context.progress);
    let kind = target.shard.is_none().then(|| Kind::of(target.path)).transpose()?;
    match (kind, photo.pixels.format) {
        (Some(Kind::Npy), _) => {
            return Err(Error::Usage("an array is not streamed; write a .png or a .tif".into()));
        }
        (Some(Kind::Exr), _) => photo = photo.in_srgb().unwrap_or(photo).converted(Format::Linear),
        (Some(Kind::Png | Kind::DeepZoom | Kind::Jpeg), Format::Linear) => {
            whole.warn("this format is not as deep as the picture; a .tif would keep all of it");
            photo = photo.converted(Format::Sixteen);
        }
        _ => {}
    }
    kind.map_or(Ok(()), |kind| kind.check_target(target.path))?;
    let mapping = Mapping::new(context.engine, warp, photo.pixels.size, 2, whole.between(0.0, 0.5))?;
    let whole = whole.between(if mapping.is_whole() { 0.5 } else { 0.0 }, 1.0);
    let ((reading, result), format) = (mapping.settle(&photo, warp.background), photo.pixels.format);
    let sheet = Sheet { dpi: target.dpi, ..Sheet::for_photo(&result) };
    let layout: Layout = sheet.layout;
    kind.map_or(Ok(()), |kind| kind.check_layout(layout))?;
    let held = kind.map_or(Ok(0), |kind| kind.held_within(layout, context.means.memory))?;
    let costs = Costs {
        size,
        oversample: 1,
        margin: 0,
        bin_bytes: PIXEL_BYTES,
        capacity: MAX_TILE,
        pixel_bytes: layout.pixel_bytes() as u64,
        held_bytes: held + 4 * photo.pixels.words.len() as u64,
        pays_by_tile: true,
    };
    let shard = target.shard.map(|shard| (shard, Split::Tiles));
    let (spans, tiling) = (rows_of(shard, size[1], true), Tiling::choose(&costs, size[1], &context.means)?);
    let origin = format!("{} {}", photo.fingerprint(), warp.fingerprint());
    let header = Header {
        origin,
        shard,
        ..Header::new(context.engine.device(), Content::Pixels { sheet: sheet.clone(), timing: None })
    };
    let sink = |draft: Draft| Kind::of(target.path)?.create(draft, &sheet);
    let is_long = tiling.bands_of(&spans, 0).len() > 1;
    let order = Order { target: target.path, header, sink: shard.is_none().then_some(&sink), is_long };
    let source = Source::new(context.engine, &photo.pixels, whole)?;
    let draw = |tile: Tile, is_blank: &mut bool, progress: crate::base::progress::Progress| {
        let (field, mut pixels) =
            (mapping.field(tile, progress.between(0.0, 0.6))?, Pixels::new(tile.size, format)?);
        *is_blank = *is_blank && field.positions()?.iter().all(|position| is_nowhere(*position));
        field
            .resample(&source, &reading, tile, &mut pixels.words, progress.between(0.6, 1.0))
            .map(|()| pixels)
    };
    order.deliver(context, |conveyor| {
        let (bands, mut is_blank) = (
            tiling.bands_of(&spans, conveyor.mark.row),
            mapping.has_gaps && shard.is_none() && conveyor.mark.row == 0,
        );
        for (index, &band) in bands.iter().enumerate() {
            let (tiles, mut strips) = (tiling.tiles(band), Strip::blank(layout.with_rows(band.size[1]))?);
            for (step, &tile) in tiles.iter().enumerate() {
                let pixels =
                    draw(tile, &mut is_blank, whole.part(index, bands.len()).part(step, tiles.len()))?;
                Strip::paste(&mut strips, [tile.origin[0], tile.origin[1] - band.origin[1]], &pixels);
            }
            conveyor.send(
                band.rows(),
                Cargo::Strips(strips),
                Work { tiles: tiles.len() as u64, ..Work::default() },
            )?;
        }
        if is_blank {
            whole.warn("the picture is blank: no pixel is on the target attractor; move or widen the view");
        }
        Ok(conveyor.mark.work)
    })?;
    Ok(mapping.work)
}
