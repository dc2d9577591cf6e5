//! The generated shaders are portable and depend on a pair's structure alone, and their forms agree.

use super::shared::pair::describe;
use super::shared::stack::StackShape;
use super::{ClaimBuffer, PairOnGpu, Positions};
use crate::base::progress::Progress;
use crate::geometry::{distance, is_nowhere};
use crate::gpu::check::{assert_layout, assert_portable, gpu, wgsl_layout};
use crate::gpu::warp::testing::{grid, walk_of};
use crate::gpu::{Gpu, Tuning, adapters};
use crate::picture::PixelFormat;
use crate::plan::warp::{Accuracy, CoupledGame, Filter, Raster, Walk, WarpChain, WarpStep};
use crate::scene::Scene;

const TUNINGS: [Tuning; 2] = [Tuning::Hardware, Tuning::Software];

#[test]
fn moving_nodes_and_mask_lines_keeps_the_source() {
    let source = |table: &str| TUNINGS.map(|tuning| describe(&walk_of::<2>(grid(table), 1000), tuning).0);
    assert_eq!(source("overlap = 0.6\nsplit = [0.4]"), source("overlap = 0.7\nsplit = [0.55, 0.45]"));
    for rest in ["", "\ninverse = true"] {
        let moved = |node: &str| source(&format!("nodes = [[1, 1, {node}]]{rest}"));
        assert_eq!(moved("0.45, 0.6"), moved("0.3, 0.3"));
    }
}

fn positions<const D: usize>(gpu: &Gpu, walk: &Walk<D>, side: u32) -> Vec<[f32; D]> {
    let (raster, pair) = (Raster::whole([side; D], false), PairOnGpu::new(gpu, walk).unwrap());
    let mut positions = Positions::zeroed(gpu, raster.count()).unwrap();
    positions.walk_raster(gpu, &[pair], &raster, Progress::new(&())).unwrap();
    positions.read(gpu).unwrap()
}

#[test]
fn both_tunings_find_the_same_positions() {
    fn check<const D: usize>(table: &str, side: u32) {
        let (walk, mut gpu) = (walk_of::<D>(grid(table), side), gpu());
        let [hardware, software] = TUNINGS.map(|tuning| {
            gpu.tuning = tuning;
            positions(&gpu, &walk, side).into_iter().map(|position| position.map(f64::from))
        });
        // A compiler may fuse other multiplications and additions in the two forms.
        let apart = hardware.zip(software).filter(|&(a, b)| distance(a, b) > 1e-4).count();
        assert!(apart * 1000 <= side.pow(D as u32) as usize, "{apart} for {table}");
    }
    check::<2>("grid = [3, 2]\njitter = 0.7", 64);
    check::<2>("overlap = 0.6\nsplit = [0.43, 0.56]", 64);
    check::<3>("split = [0.35, 0.6, 0.45]", 16);
}

#[test]
fn stacks_that_serve_many_dispatches_change_no_position() {
    let adapter = adapters().into_iter().next().unwrap();
    let limits = wgpu::Limits {
        max_storage_buffer_binding_size: 1 << 17,
        ..wgpu::Limits::default().or_worse_values_from(&adapter.limits())
    };
    let small = Gpu::on_adapter(&adapter, limits).unwrap();
    let (stealing, storing) =
        (Scene::preset("fern").unwrap(), grid("nodes = [[1, 1, 0.65, 0.65]]\ninverse = true"));
    for walk in [walk_of::<2>(stealing, 120), walk_of(storing, 1 << 20)] {
        let workgroups = StackShape::of(&walk).allocate(&small, 120 * 120).unwrap().workgroups;
        assert!(workgroups * 64 < 120 * 120, "{workgroups}");
        assert!(positions(&small, &walk, 120) == positions(&gpu(), &walk, 120));
    }
}

#[test]
fn a_search_has_the_stack_that_the_host_says_and_one_kernel_for_any_depth() {
    fn check<const D: usize>(preset: &str) {
        let [near, far] = [8, 1 << 20].map(|side| walk_of::<D>(Scene::preset(preset).unwrap(), side));
        let source = describe(&near, Tuning::Hardware).0;
        assert_eq!(wgsl_layout(&source, "SearchLevel").0, StackShape::of(&near).level_bytes);
        assert!(StackShape::of(&near).levels < StackShape::of(&far).levels);
        assert_eq!(source, describe(&far, Tuning::Hardware).0);
    }
    check::<2>("fern");
    check::<3>("tetrahedron");
}

#[test]
fn the_claimed_pixels_are_those_that_have_a_position() {
    let pairs =
        WarpChain::of(WarpStep { from: None, to: grid("split = [0.4, 0.6]") }).pairs([1.0; 2], [1.0; 2]);
    let walk = Walk::for_chaos_game(&pairs.unwrap()[0], Accuracy::within(1e-3)).unwrap();
    let game = CoupledGame::new(walk, Raster::whole([301, 199], false), 301, 0);
    let mut claims = ClaimBuffer::new(&gpu(), &game).unwrap();
    claims.play(&game, 0..game.walkers(1.0), Progress::new(&())).unwrap();
    let placed =
        claims.positions(&game).unwrap().into_iter().filter(|&position| !is_nowhere(position)).count();
    assert!((1..game.raster.count()).contains(&placed), "{placed}");
    assert_eq!(claims.claimed(&game).unwrap(), placed as u64);
}

#[test]
fn the_other_passes_are_portable_and_laid_out_as_the_host_says() {
    use super::chaos::CoupledGameUniform;
    use super::resample::SamplerUniform;
    fn check<const D: usize>(scene: Scene) -> String {
        let pairs = WarpChain::of(WarpStep { from: None, to: scene }).pairs([1.0; D], [1.0; D]).unwrap();
        let walk = Walk::for_chaos_game(&pairs[0], Accuracy::within(1e-3)).unwrap();
        let pair = describe(&walk, gpu().tuning).0;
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
            ranks_by_address,
            pixels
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
