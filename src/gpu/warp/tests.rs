//! The generated shaders are portable, and depend on a pair's structure alone.

use super::shared::pair::describe;
use crate::gpu::check::{assert_layout, assert_portable};
use crate::gpu::warp::testing::{grid, walk_of};
use crate::picture::PixelFormat;
use crate::plan::warp::{Accuracy, CoupledGame, Filter, Raster, Walk, WarpChain, WarpStep};
use crate::scene::Scene;

#[test]
fn moving_nodes_and_mask_lines_keeps_the_source() {
    let source = |table: &str| describe(&walk_of::<2>(grid(table), 1000)).0;
    assert_eq!(source("overlap = 0.6\nsplit = [0.4]"), source("overlap = 0.7\nsplit = [0.55, 0.45]"));
    for rest in ["", "\ninverse = true"] {
        let moved = |node: &str| source(&format!("nodes = [[1, 1, {node}]]{rest}"));
        assert_eq!(moved("0.45, 0.6"), moved("0.3, 0.3"));
    }
}

#[test]
fn the_other_passes_are_portable_and_laid_out_as_the_host_says() {
    use super::chaos::CoupledGameUniform;
    use super::resample::SamplerUniform;
    fn check<const D: usize>(scene: Scene) -> String {
        let pairs = WarpChain::of(WarpStep { from: None, to: scene }).pairs([1.0; D], [1.0; D]).unwrap();
        let walk = Walk::for_chaos_game(&pairs[0], Accuracy::within(1e-3)).unwrap();
        let pair = describe(&walk).0;
        if walk.pair.to.fills {
            assert_portable(&(pair.clone() + super::refine::SOURCE));
        }
        let source =
            pair + &super::chaos::source(&CoupledGame::new(walk, Raster::whole([8; D], false), 8, 0));
        assert_portable(&source);
        source
    }
    check::<3>(grid("jitter = 0.5"));
    check::<2>(Scene::preset("rao-cubic").unwrap());
    let source = check::<2>(grid("overlap = 0.6"));
    assert_layout!(
        &source,
        CoupledGameUniform {
            source_start,
            target_start,
            seed,
            first_walker,
            bits,
            warm_up,
            steps,
            ranks_by_address
        }
    );
    for (format, filter) in [
        (PixelFormat::Eight, Filter::Area),
        (PixelFormat::Sixteen, Filter::Bilinear),
        (PixelFormat::Linear, Filter::Nearest),
    ] {
        let source = super::resample::source(format, filter, 2);
        assert_portable(&source);
        assert_layout!(
            &source,
            SamplerUniform { background, source, origin, size, nominal, widest, taps, has_still_parts }
        );
    }
}
