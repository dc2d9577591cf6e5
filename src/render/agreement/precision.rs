//! The survey finds fault with the scenes that f32 draws wrongly, and with no others.

use crate::base::progress::Progress;
use crate::gpu::check::gpu;
use crate::gpu::histogram::DeviceHistogram;
use crate::picture::{HostHistogram, Tile};
use crate::plan::{Imprecision, Plan, Share};
use crate::scene::{Method, Scene};
use crate::{cpu, gpu};

/// x goes down and up by a factor, and now and then very far down. From 0 it never comes back.
fn underflowing(factor: f64, down: f64) -> String {
    format!(
        "[[map]]\nx = 'x/{factor}'\ny = 'y/2'\nweight = {down}
        [[map]]\nx = 'min({factor}*abs(x), 0.5 + y/2)'\ny = '0.5 + y/2'\nweight = {}
        [view]\ncenter = [0.45, 0.5]\nspan = 1.2\n[render]\norbit_length = 10000",
        1.0 - down
    )
}

/// A bent triangle at (`place`, 0), whose first map adds `detour` to x and takes it off again.
fn triangle(place: f64, detour: f64) -> String {
    format!(
        "[[map]]\nanchor = [{place}, 0]\nx = '(x + p/2 + {detour}) - {detour}'\ny = 'y/2 + 0.1*sin(p)'
        [[map]]\nanchor = [{}, 0]\nx = 'x + p/2'\ny = 'y/2'
        [[map]]\nanchor = [{place}, 1]\nx = 'x + p/2'\ny = 'y + q/2'
        [view]\ncenter = [{}, 0.5]\nspan = 1\n[render]",
        place + 1.0,
        place + 0.5
    )
}

/// The corner (1, 1) of an affine triangle, where much of its mass is.
fn corner(span: f64) -> String {
    format!(
        "[[map]]\naffine = [0.5, 0, 0, 0.5, 0.5, 0.5]\nweight = 18
        [[map]]\naffine = [0.5, 0, 0, 0.5, 0.5, 0]\nweight = 1
        [[map]]\naffine = [0.5, 0, 0, 0.5, 0, 0.5]\nweight = 1
        [view]\ncenter = [{0}, {0}]\nspan = {span}\n[render]\nmethod = 'chaos'",
        1.0 - 0.49 * span
    )
}

/// `text` ends within its `[render]` table.
fn plan(text: &str, side: u32) -> Plan {
    let scene = Scene::parse(format!("{text}\nsize = [{side}, {side}]\nsamples = 500")).unwrap();
    Plan::of(&scene, Progress::new(&())).unwrap()
}

/// The share of the lit bins in which the kernels' f32 gives under half or over twice the CPU's hits.
fn share_that_differs(plan: &Plan) -> f64 {
    let (gpu, quietly) = (gpu(), Progress::new(&()));
    let window = plan.window(Tile::whole(plan.framing.size));
    let on_device = DeviceHistogram::new(&gpu, window, &plan.packed_palette).unwrap();
    gpu::method::draw(&gpu, plan, Share::WHOLE, &on_device, quietly).unwrap();
    let sums = [on_device.read(&gpu).unwrap(), HostHistogram::new(window).unwrap()];
    cpu::method::draw(plan, Share::WHOLE, &sums[1], quietly).unwrap();
    let hits = (0..window.bins()).map(|bin| sums.each_ref().map(|sums| sums.get(bin)[3] / 255));
    let lit: Vec<_> = hits.filter(|[one, other]| one + other > 60).collect();
    lit.iter().filter(|[one, other]| *one > 2 * other || *other > 2 * one).count() as f64 / lit.len() as f64
}

#[test]
fn the_survey_finds_fault_exactly_where_the_kernels_draw_another_picture() {
    let cases = [
        (underflowing(1e20, 0.3), Some(Imprecision::StrayOrbits)),
        (underflowing(2.0, 0.3), None),
        (triangle(1e6, 0.0), Some(Imprecision::NarrowView)),
        (triangle(0.0, 6e5), Some(Imprecision::NarrowView)),
        (triangle(1e3, 1e3), None),
        (corner(5e-7), Some(Imprecision::NarrowView)),
        (corner(1e-3), None),
    ];
    for (text, expected) in cases {
        let plan = plan(&text, 32);
        let share = share_that_differs(&plan);
        assert_eq!(plan.imprecision(), expected, "{text}");
        assert!(if expected.is_some() { share > 0.2 } else { share < 0.01 }, "{share} of the bins:\n{text}");
    }
}

#[test]
fn a_leak_that_takes_thousands_of_steps_is_found() {
    assert_eq!(plan(&underflowing(64.0, 0.43), 32).imprecision(), Some(Imprecision::StrayOrbits));
}

#[test]
fn a_slow_contraction_is_found_unless_it_is_seldom_taken_twice() {
    for (first, second) in [("0.99999*x", "0.99999*x + 1e-5"), ("0.99999*x", "x + 1e-5*cos(x)")] {
        let slow = format!("[[map]]\nx = '{first}'\ny = 'y/2'\n[[map]]\nx = '{second}'\ny = 'y/2 + 0.5'");
        let rest = "[view]\ncenter = [0.5, 0.5]\nspan = 1\n[render]\nmethod = 'chaos'";
        assert_eq!(plan(&format!("{slow}\n{rest}"), 500).imprecision(), Some(Imprecision::SlowContraction));
        assert_eq!(plan(&format!("{slow}\n[[map]]\nx = 'x/2'\ny = 'y/2'\n{rest}"), 500).imprecision(), None);
    }
}

#[test]
fn chaos_and_the_presets_stay_in_f32() {
    // Twins part within some tens of steps, or at once.
    for factor in [3.0, 3e8] {
        let map =
            |shift: u32| format!("[[map]]\nx = 'sin({factor}*y + {shift})'\ny = 'cos({factor}*x*y - x)'\n");
        assert_eq!(plan(&format!("{}{}[render]", map(0), map(1)), 1000).imprecision(), None, "{factor}");
    }
    for name in ["fern", "dragon", "flame", "rao-cubic", "rao-exponential", "fern-3d", "sponge"] {
        let scene = Scene::preset(name).unwrap().with_size(8192, 8192).with_method(Method::Chaos);
        assert_eq!(Plan::of(&scene, Progress::new(&())).unwrap().imprecision(), None, "{name}");
    }
}

#[test]
fn a_narrow_view_is_found_in_space_and_for_the_other_methods_that_hold_whole_attractors() {
    let narrow = |scene: Scene| Plan::of(&scene, Progress::new(&())).unwrap().imprecision();
    let sponge = Scene::preset("sponge").unwrap().with_size(64, 64).with_view("0", "0", "1e-6").unwrap();
    let dust =
        Scene::parse("[[map]]\naffine = [0.1, 0, 0, 0.1, 0, 0]\n[[map]]\naffine = [0.1, 0, 0, 0.1, 0.9, 0]");
    let dust = dust.unwrap().with_size(64, 64).with_view("1", "0", "1e-6").unwrap();
    let far = Scene::parse(triangle(1e6, 0.0)).unwrap().with_size(64, 64);
    for scene in [sponge, dust.clone().with_method(Method::Debruijn), far.with_method(Method::Photocopy)] {
        assert_eq!(narrow(scene), Some(Imprecision::NarrowView));
    }
    assert_eq!(narrow(dust.with_method(Method::Stratified)), None);
}
