use proptest::prelude::*;

use super::handles::{Drag, MapHandle, dragged, gizmo, reference_box};
use super::maps::{self, MapNotation};
use super::nodes::{self, Family, GridHandle};
use super::{SceneDocument, random};
use crate::base::random::Random;
use crate::geometry::{Affine2, Bounds, Decimal, Point, distance};
use crate::plan::warp::{Accuracy, Walk, WarpChain};
use crate::scene::warp::WarpSettings;
use crate::scene::{Scene, Shape};

const BOX: Bounds<2> = Bounds { min: [-1.0, 0.0], max: [3.0, 2.0] };

fn preset(name: &str) -> Scene {
    Scene::preset(name).unwrap()
}

fn drag(from: Point<2>, to: Point<2>) -> Drag {
    Drag { from, to, pixel: 1e-9, is_constrained: false }
}

fn position_of(shape: &Shape, handle: MapHandle) -> Point<2> {
    gizmo(shape, BOX).unwrap().handles.into_iter().find(|(other, _)| *other == handle).unwrap().1
}

fn half() -> Shape {
    Shape::Affine(Affine2::new([0.5, 0.0, 0.0, 0.5, 1.0 / 3.0, 0.0]))
}

/// The coefficients of `half` after a handle is dragged by a vector.
fn after_drag(handle: MapHandle, [x, y]: Point<2>, is_constrained: bool) -> Vec<f64> {
    let from = position_of(&half(), handle);
    let drag = Drag { is_constrained, ..drag(from, [from[0] + x, from[1] + y]) };
    dragged(&half(), BOX, handle, drag).affine::<2>().unwrap().coefficients()
}

#[test]
fn each_handle_does_its_one_thing() {
    assert_eq!(after_drag(MapHandle::Move, [0.0, 0.25], false), [0.5, 0.0, 0.0, 0.5, 1.0 / 3.0, 0.25]);
    assert_eq!(after_drag(MapHandle::Move, [0.01, 0.25], true), [0.5, 0.0, 0.0, 0.5, 1.0 / 3.0, 0.25]);
    // The image is 2 wide and 1 high, and the ring is at its top left corner.
    assert_eq!(after_drag(MapHandle::Turn, [0.5, -1.5], false)[..4], [0.0, -0.5, 0.5, 0.0]);
    assert_eq!(after_drag(MapHandle::Turn, [0.55, -1.5], true)[..4], [0.0, -0.5, 0.5, 0.0]);
    assert_eq!(after_drag(MapHandle::Scale, [0.5, 0.25], false)[..4], [0.75, 0.0, 0.0, 0.75]);
    assert_eq!(after_drag(MapHandle::Edge(1), [0.5, 0.0], false)[..4], [0.5, 0.25, 0.0, 0.5]);
    assert_eq!(after_drag(MapHandle::Edge(0), [1.0, 0.3], true)[..4], [0.75, 0.0, 0.0, 0.5]);
}

proptest! {
    #![proptest_config(crate::base::testing::seeded(128))]

    #[test]
    fn a_handle_follows_the_pointer(numbers in prop::array::uniform6(-1.0..1.0), to in prop::array::uniform2(-3.0..3.0), axis in 0..2usize) {
        let shape = Shape::Affine(Affine2::new(numbers));
        for handle in [MapHandle::Move, MapHandle::Edge(axis)] {
            let after = dragged(&shape, BOX, handle, drag(position_of(&shape, handle), to));
            prop_assert!(distance(position_of(&after, handle), to) < 1e-8);
            let origin = |shape: &Shape| gizmo(shape, BOX).unwrap().outline[0];
            prop_assert!(handle == MapHandle::Move || distance(origin(&after), origin(&shape)) < 1e-8);
        }
        let turned = dragged(&shape, BOX, MapHandle::Turn, drag(position_of(&shape, MapHandle::Turn), to));
        prop_assert!(distance(position_of(&turned, MapHandle::Move), position_of(&shape, MapHandle::Move)) < 1e-8);
        prop_assert!((turned.affine::<2>().unwrap().determinant() - Affine2::new(numbers).determinant()).abs() < 1e-8);
    }

    #[test]
    fn no_drag_of_nodes_or_lines_makes_a_table_that_is_refused(
        family in prop::sample::select(vec![Family::Split, Family::Grid, Family::Masks]),
        drags in prop::collection::vec((0..64usize, prop::array::uniform2(-0.5..1.5)), 1..8),
    ) {
        let mut warp = WarpSettings::default();
        family.impose(&mut warp, 2);
        for (which, place) in drags {
            let handles = nodes::grid_handles(&warp);
            nodes::drag(&mut warp, handles[which % handles.len()].0, place);
            let pairs = WarpChain::of(warp.clone().into()).pairs([1.0; 2], [1.0; 2]).unwrap();
            prop_assert!(Walk::chain(&pairs, Accuracy::within(1e-3)).is_ok(), "{warp:?}");
            prop_assert_eq!(Family::of(&warp), Some(family));
        }
    }

    #[test]
    fn undoing_everything_gives_the_first_scene_and_redoing_the_last(edits in prop::collection::vec((0..5u8, 0..8usize), 1..20)) {
        let mut document = SceneDocument::new(preset("fern"));
        for (edit, which) in edits {
            let index = which % document.scene.maps.len();
            match edit {
                0 => drop(maps::add(&mut document.scene, BOX)),
                1 => drop(maps::duplicate(&mut document.scene, index)),
                2 => maps::remove(&mut document.scene, index),
                3 => maps::set_share(&mut document.scene, index, 0.3),
                _ => document.replace(preset("dragon")),
            }
            document.commit();
            prop_assert!(document.scene.validate().is_ok());
        }
        let last = document.scene.clone();
        while document.can_undo() {
            document.undo();
        }
        prop_assert_eq!(&document.scene, &preset("fern"));
        prop_assert!(!document.has_unsaved_edits());
        while document.can_redo() {
            document.redo();
        }
        prop_assert_eq!(document.scene, last);
    }
}

#[test]
fn an_anchor_and_a_node_go_where_they_are_dragged() {
    let shape = &preset("rao-quadratic").maps[0].shape;
    let anchor = position_of(shape, MapHandle::Anchor);
    assert_eq!(
        position_of(&dragged(shape, BOX, MapHandle::Anchor, drag(anchor, [12.5, -7.0])), MapHandle::Anchor),
        [12.5, -7.0]
    );

    let mut warp = WarpSettings { grid: Some(vec![2, 2]), ..WarpSettings::default() };
    nodes::drag(&mut warp, GridHandle::Node([1, 1]), [0.6, 0.5]);
    nodes::drag(&mut warp, GridHandle::Node([1, 1]), [0.45, 0.55]);
    nodes::drag(&mut warp, GridHandle::Node([1, 0]), [0.4, 0.2]);
    assert_eq!(warp.nodes, Some(vec![vec![1.0, 1.0, 0.45, 0.55], vec![1.0, 0.0, 0.4, 0.0]]));

    Family::Masks.impose(&mut warp, 2);
    nodes::drag(&mut warp, GridHandle::Line(1), [0.1, 0.9]);
    assert_eq!(warp.split, Some(vec![0.5, 0.6]));
}

#[test]
fn a_gesture_is_one_step_and_moving_the_view_is_none() {
    let mut document = SceneDocument::new(preset("fern"));
    for exposure in [0.5, 1.0, 1.5] {
        document.scene.tone.exposure = Some(exposure);
    }
    document.commit();
    document.scene.view.span = Some(Decimal::from_f64(0.25));
    document.commit();
    assert!(document.has_unsaved_edits());
    document.undo();
    assert_eq!(
        (document.scene.tone.exposure, &document.scene.view.span),
        (None, &Some(Decimal::from_f64(0.25)))
    );
    assert!(!document.can_undo() && !document.has_unsaved_edits());
    document.scene.tone.gamma = Some(3.0);
    document.commit();
    assert!(!document.can_redo());
}

#[test]
fn a_share_leaves_the_other_maps_their_proportions() {
    for name in ["fern", "sierpinski"] {
        let mut scene = preset(name);
        let before = scene.probabilities();
        maps::set_share(&mut scene, 1, 0.5);
        let after = scene.probabilities();
        assert!((after[1] - 0.5).abs() < 1e-3 && (after[0] / after[2] - before[0] / before[2]).abs() < 1e-3);
    }
}

#[test]
fn transitions_stay_with_their_maps() {
    let mut scene = preset("fern");
    scene.maps[0].transitions = vec![0.1, 0.2, 0.3];
    maps::duplicate(&mut scene, 1);
    assert_eq!(scene.maps[0].transitions, [0.1, 0.2, 0.3, 1.0, 0.2]);
    maps::remove(&mut scene, 2);
    assert_eq!(scene.maps[0].transitions, [0.1, 0.2, 1.0, 0.2]);
}

#[test]
fn an_affine_map_stays_the_same_map_however_it_is_written() {
    let scene = preset("fern");
    for (map, notation) in
        scene.maps.iter().flat_map(|map| [(map, MapNotation::Formulas), (map, MapNotation::Variations)])
    {
        let other = maps::rewritten(&scene, &map.shape, notation);
        assert_eq!(MapNotation::of(&other), Some(notation));
        let [back, first] = [&maps::rewritten(&scene, &other, MapNotation::Affine), &map.shape]
            .map(|shape| shape.affine::<2>().unwrap());
        assert!(distance(back.apply([1.0, 2.0]), first.apply([1.0, 2.0])) < 1e-12);
    }
}

#[test]
fn a_line_and_a_point_get_a_box_with_an_area() {
    for max in [[1.0, 0.0], [0.0, 0.0]] {
        assert!(reference_box(Bounds { min: [0.0; 2], max }).size().iter().all(|&side| side >= 0.2));
    }
}

#[test]
fn random_and_mutated_systems_have_attractors_worth_seeing() {
    let fern = Bounds { min: [-2.2, 0.0], max: [2.7, 10.0] };
    for seed in 0..6 {
        let mut random = Random::new(seed, 0);
        let generated = random::generated(&mut random, seed % 2 == 0).unwrap();
        let mutated = random::mutated(&preset("fern"), fern, &mut random).unwrap();
        assert_ne!(mutated.maps, preset("fern").maps);
        for scene in [generated, mutated] {
            assert!(random::coverage(&scene).unwrap() > 0.1);
            assert_eq!(Scene::parse(scene.to_toml().unwrap()).unwrap().maps.len(), scene.maps.len());
        }
    }
}
