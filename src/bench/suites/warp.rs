//! Fractal transformations at 3840×2160, with no file read or written.

use crate::base::error::{Result, invalid};
use crate::base::progress::Progress;
use crate::base::random::Random;
use crate::bench::{Bench, Device, Goal, ResultRow};
use crate::geometry::{Affine2, is_nowhere};
use crate::gpu::warp::{PairOnGpu, Positions};
use crate::picture::{Photo, Tile};
use crate::plan::warp::{Accuracy, Filter, Raster, SystemPair, Walk, WarpMethod, WarpOptions, paper_length};
use crate::render::engine::Engine;
use crate::render::warp::{Mapping, PositionField, SourcePicture, Warp, positions};

/// Section 2.2 of the paper as it stands: one thread, f64, the first inverse map that stays in the
/// square, and an address of one length.
fn plain_loop(pair: &SystemPair<2>, raster: &Raster<2>, found: &mut [[f32; 2]]) {
    let inverses: Vec<Affine2> = pair.to.maps.iter().filter_map(|map| map.affine.inverse()).collect();
    let maps: Vec<Affine2> = pair.from.maps.iter().map(|map| map.affine).collect();
    let side = raster.whole[0].max(raster.whole[1]);
    let mut code = vec![0; paper_length(pair.from.slowest(), f64::from(side).recip())];
    for (position, mut point) in found.iter_mut().zip(raster.centers(0)) {
        for symbol in &mut code {
            for (index, inverse) in inverses.iter().enumerate() {
                let before = inverse.apply(point);
                if before.iter().all(|value| (0.0..=1.0).contains(value)) || index + 1 == inverses.len() {
                    (*symbol, point) = (index, before);
                    break;
                }
            }
        }
        *position =
            code.iter().rev().fold([0.0; 2], |point, &symbol| maps[symbol].apply(point)).map(|at| at as f32);
    }
}

/// Fails unless the mean distance between two maps is under `pixels`. An empty pixel counts as far off.
fn check(what: &str, ours: &[[f32; 2]], exact: &[[f32; 2]], size: [u32; 2], pixels: f64) -> Result<()> {
    let apart = |(a, b): (&[f32; 2], &[f32; 2])| {
        let along = |axis: usize| f64::from(a[axis] - b[axis]) * f64::from(size[axis]);
        if is_nowhere(*a) { f64::from(size[0]) } else { along(0).hypot(along(1)) }
    };
    let mean = ours.iter().zip(exact).map(apart).sum::<f64>() / exact.len() as f64;
    if mean <= pixels { Ok(()) } else { Err(invalid!("{what} is wrong by {mean:.2} pixels on average")) }
}

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let (size, silent) = ([bench.scaled(3840), bench.scaled(2160)], Progress::new(&()));
    let (warp, raster) = (Warp::split(0.4, 0.6), Raster::whole(size, true));
    let pairs = warp.warp_chain.pairs([1.0; 2], [1.0; 2])?;
    let mut exact = vec![[0.0; 2]; raster.count()];
    let (plain, ()) = bench.time(|| {
        plain_loop(&pairs[0], &raster, &mut exact);
        Ok(())
    })?;
    bench.keep(ResultRow::new("positions: the paper's plain loop", &Device::Cpu(1), plain));

    for device in bench.machine.backends() {
        let engine = device.open()?;
        if let Some(gpu) = engine.gpu() {
            let pair = [PairOnGpu::new(gpu, &Walk::new(&pairs[0], Accuracy::for_sizes(size, size))?)?];
            let mut found = Positions::zeroed(gpu, raster.count())?;
            found.walk_raster(gpu, &pair, &raster, silent)?;
            let (time, ()) = bench.time(|| found.walk_raster(gpu, &pair, &raster, silent))?;
            check("the per-pixel kernel", &found.read(gpu)?, &exact, size, 0.5)?;
            bench.keep(ResultRow::new("positions: the general kernel alone", &device, time));
            let name = "the general per-pixel kernel against the plain loop";
            bench.figure(name, &device, plain.median / time.median, "×", Some(Goal::AtLeast(5.0)));
        }
        use WarpMethod::{Chaining, Chaos, Hybrid, PerPixel, Refine};
        for method in [PerPixel, Chaos, Chaining, Hybrid, Refine] {
            let device = match (method, engine.gpu()) {
                (Chaining, Some(_)) => continue,
                (Chaining, None) => &Device::Cpu(1),
                _ => &device,
            };
            let options = WarpOptions { method, ..WarpOptions::default() };
            // A small picture first, so that compiling is not timed.
            positions(&engine, &pairs, [16; 2], &Raster::whole([16; 2], true), &options, silent)?;
            let (time, (found, _)) =
                bench.time(|| positions(&engine, &pairs, size, &raster, &options, silent))?;
            check(&method.to_string(), &found, &exact, size, 1.0)?;
            bench.keep(ResultRow::new(format!("positions: {method}"), device, time));
        }
        axes(bench, &device, &engine, &warp, size)?;
    }
    Ok(())
}

/// The axis-aligned family, with its tables made each time, against a resampling through a map that
/// is ready, and on a GPU already there.
fn axes(bench: &mut Bench, device: &Device, engine: &Engine, warp: &Warp, size: [u32; 2]) -> Result<()> {
    let (tile, silent, mut random) = (Tile::whole(size), Progress::new(&()), Random::new(0, 0));
    let noise: Vec<u8> =
        (0..tile.pixels()).flat_map(|_| (random.bits() as u32 | 0xff << 24).to_le_bytes()).collect();
    let photo = Photo::from_rgba8(size[0], size[1], &noise)?;
    let (source, mut words) = (SourcePicture::new(engine, &photo.pixels, silent)?, vec![0; tile.pixels()]);
    let mapping = |filter: Filter| Mapping::new(engine, &warp.clone().with_filter(filter), size, 2, silent);
    let (sampler, centers) =
        mapping(Filter::Bilinear).and_then(|mapping| Ok((mapping.sampler, mapping.centers(silent)?)))?;
    let field = match engine.gpu() {
        Some(gpu) => PositionField::Device(gpu.clone(), Positions::upload(gpu, &centers)?),
        None => PositionField::Host(centers),
    };
    let mut through_map = || field.resample(&source, &sampler, tile, &mut words, silent);
    through_map()?;
    let (ready, ()) = bench.time(through_map)?;
    bench.keep(ResultRow::new("picture: bilinear through a ready map", device, ready));
    for (filter, name) in [(Filter::Bilinear, "bilinear"), (Filter::Area, "area")] {
        let mut whole = || {
            let mapping = mapping(filter)?;
            mapping.field(tile, silent)?.resample(&source, &mapping.sampler, tile, &mut words, silent)
        };
        whole()?;
        let (time, ()) = bench.time(whole)?;
        bench.keep(ResultRow::new(format!("picture: the axis-aligned family, {name}"), device, time));
        let name = format!("the cost of the axis-aligned family, {name}, against a ready map");
        bench.figure(name, device, time.median / ready.median, "×", Some(Goal::AtMost(2.0)));
    }
    Ok(())
}
