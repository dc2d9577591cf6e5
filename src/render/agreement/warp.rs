//! Transformations agree on both backends, in both dimensions, and in tiles.

use crate::base::progress::Progress;
use crate::cpu::warp::AddressWalker;
use crate::geometry::{Point, distance, is_nowhere};
use crate::gpu::check::{assert_portable, gpu};
use crate::gpu::shader;
use crate::gpu::warp::testing::{grid, walk_of};
use crate::gpu::warp::{PairOnGpu, Positions};
use crate::picture::{Photo, PixelFormat, Pixels, Tile};
use crate::plan::warp::{Raster, WarpMethod};
use crate::render::engine::Engine;
use crate::render::warp::{Mapping, SourcePicture, Warp};
use crate::scene::Scene;

const GRIDS: [&str; 7] = [
    "split = [0.4, 0.6]",
    "jitter = 0.8",
    "jitter = 0.8\ninverse = true",
    "grid = [4, 3]\njitter = 0.7",
    "grid = [4, 3]\njitter = 0.7\ninverse = true",
    "overlap = 0.6\nsplit = [0.43, 0.56]",
    "split = [0.35]\nregion = [0.1, 0.2, 0.7, 0.9]",
];

fn backends_agree<const D: usize>(scene: Scene, side: u32) {
    let (gpu, walk, raster) = (gpu(), walk_of::<D>(scene.clone(), side), Raster::whole([side; D], false));
    let pair = PairOnGpu::new(&gpu, &walk).unwrap();
    assert_portable(&(pair.source.clone() + shader!("warp/shared/raster", "warp/per_pixel")));
    let mut positions = Positions::zeroed(&gpu, raster.count()).unwrap();
    positions.walk_raster(&gpu, &[pair], &raster, Progress::new(&())).unwrap();
    let mut exact: Vec<Point<D>> = (0..raster.count()).map(|index| raster.center(index)).collect();
    AddressWalker::default().walk(&walk, &mut exact);
    let is_off = |(ours, exact): &(&[f32; D], &Point<D>)| match is_nowhere(**exact) {
        true => !is_nowhere(**ours),
        false => distance(ours.map(f64::from), **exact) > 0.5 / f64::from(side),
    };
    let off = positions.read(&gpu).unwrap().iter().zip(&exact).filter(is_off).count();
    assert!(off * 1000 <= exact.len(), "{off} of {} in {D}D for {scene:?}", exact.len());
    assert!(exact.iter().filter(|point| !is_nowhere(**point)).count() * 100 > exact.len());
}

#[test]
fn walks_agree_on_both_backends_in_both_dimensions() {
    for table in GRIDS {
        backends_agree::<2>(grid(table), 128);
        backends_agree::<3>(grid(table), 32);
    }
    backends_agree::<2>(Scene::preset("fern").unwrap(), 128);
    let corner = |offset: &str| format!("[[map]]\naffine = [0.5, 0, 0, 0, 0.5, 0, 0, 0, 0.5, {offset}]\n");
    let tetrahedron = ["0, 0, 0", "0.5, 0.1, 0", "0.2, 0.5, 0", "0.2, 0.2, 0.5"].map(corner).concat();
    backends_agree::<3>(Scene::parse(tetrahedron).unwrap(), 32);
}

fn noise(size: [u32; 2]) -> Photo {
    let mut random = crate::base::random::Random::new(1, 0);
    let bytes: Vec<u8> = (0..4 * size[0] * size[1]).map(|_| random.bits() as u8).collect();
    Photo::from_rgba8(size[0], size[1], &bytes).unwrap()
}

#[test]
fn any_tile_equals_that_part_of_the_whole() {
    let (photo, progress) = (noise([50, 40]), Progress::new(&()));
    let tile = Tile { origin: [13, 9], size: [20, 17] };
    for engine in [Engine::Cpu, Engine::Gpu(gpu())] {
        for (table, method) in
            [(GRIDS[0], WarpMethod::Auto), (GRIDS[1], WarpMethod::Auto), (GRIDS[1], WarpMethod::Refine)]
        {
            let warp = Warp::onto(grid(table)).with_method(method).with_size(41, 37);
            let mapping = Mapping::new(&engine, &warp, photo.pixels.size, 2, progress).unwrap();
            let whole = mapping.apply(&engine, &photo, None, progress).unwrap().pixels;
            let mut part = Pixels::new(tile.size, PixelFormat::Eight).unwrap();
            let (source, field) = (
                SourcePicture::new(&engine, &photo.pixels, progress).unwrap(),
                mapping.field(tile, progress).unwrap(),
            );
            field.resample(&source, &mapping.sampler, tile, &mut part.words, progress).unwrap();
            let mut patched = whole.clone();
            patched.paste(tile.origin, &part);
            assert!(patched == whole, "{table}, {method}");
        }
    }
}

#[test]
fn a_source_larger_than_a_buffer_is_read_on_the_host() {
    let adapter = crate::gpu::adapters().into_iter().next().unwrap();
    let limits = wgpu::Limits {
        max_storage_buffer_binding_size: 1 << 18,
        ..wgpu::Limits::default().or_worse_values_from(&adapter.limits())
    };
    let small = Engine::Gpu(crate::gpu::Gpu::on_adapter(&adapter, limits).unwrap());
    let (photo, progress) = (noise([300, 300]), Progress::new(&()));
    assert!(matches!(SourcePicture::new(&small, &photo.pixels, progress).unwrap(), SourcePicture::Host(_)));
    let warp = Warp::split(0.4, 0.6).with_size(40, 40);
    let [ours, expected] = [small, Engine::Cpu].map(|engine| {
        Mapping::new(&engine, &warp, photo.pixels.size, 2, progress)
            .unwrap()
            .apply(&engine, &photo, None, progress)
            .unwrap()
    });
    assert_eq!(ours, expected);
}
