//! The shaders are portable, and agree with the CPU in both dimensions.

use super::pair::describe;
use super::*;
use crate::cpu::warp::Walker;
use crate::geometry::{Point, distance};
use crate::gpu::check::{assert_portable, gpu};
use crate::gpu::shader;
use crate::progress::Progress;
use crate::scene::Scene;
use crate::warp::{Accuracy, Raster, Recipe, Step, Walk, is_nowhere};

const GRIDS: [&str; 7] = [
    "split = [0.4, 0.6]",
    "jitter = 0.8",
    "jitter = 0.8\ninverse = true",
    "grid = [4, 3]\njitter = 0.7",
    "grid = [4, 3]\njitter = 0.7\ninverse = true",
    "overlap = 0.6\nsplit = [0.43, 0.56]",
    "split = [0.35]\nregion = [0.1, 0.2, 0.7, 0.9]",
];

fn walk_of<const D: usize>(to: Scene, side: u32) -> Walk<D> {
    let pairs = Recipe::of(Step { from: None, to }).pairs([1.0; D], [1.0; D]).unwrap();
    Walk::new(&pairs[0], Accuracy::for_sizes([side; D], [side; D])).unwrap()
}

fn grid(table: &str) -> Scene {
    Scene::parse(format!("[warp]\n{table}")).unwrap()
}

fn backends_agree<const D: usize>(scene: Scene, side: u32) {
    let (gpu, walk, raster) = (gpu(), walk_of::<D>(scene.clone(), side), Raster::whole([side; D], false));
    let pair = PairOnGpu::new(&gpu, &walk).unwrap();
    assert_portable(&(pair.source.clone() + shader!("warp/raster", "warp/per_pixel")));
    let mut positions = Positions::zeroed(&gpu, raster.count()).unwrap();
    positions.walk_raster(&gpu, &[pair], &raster, Progress::new(&())).unwrap();
    let mut exact: Vec<Point<D>> = (0..raster.count()).map(|index| raster.center(index)).collect();
    Walker::default().walk(&walk, &mut exact);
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

#[test]
fn moving_nodes_and_mask_lines_keeps_the_source() {
    let source = |table: &str| describe(&walk_of::<2>(grid(table), 1000)).0;
    assert_eq!(source("overlap = 0.6\nsplit = [0.4]"), source("overlap = 0.7\nsplit = [0.55, 0.45]"));
    for rest in ["", "\ninverse = true"] {
        let moved = |node: &str| source(&format!("nodes = [[1, 1, {node}]]{rest}"));
        assert_eq!(moved("0.45, 0.6"), moved("0.3, 0.3"));
    }
}
