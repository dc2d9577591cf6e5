use proptest::prelude::*;

use super::*;
use crate::base::random::Random;
use crate::formula::{Numbers, Program};
use crate::geometry::{Affine2, Decimal, difference, distance};
use crate::scene::camera::Up;

fn scene(tables: &str) -> Scene {
    Scene::parse(format!("[[map]]\naffine = [0.5, 0, 0, 0.5, 0, 0]\n{tables}")).unwrap()
}

/// From x, y and z to x and y.
fn program(scene: &Scene, numbers: Numbers) -> Program {
    let mut builder = Builder::new(numbers);
    let position = [(); 3].map(|()| builder.input());
    let state = PointState { position, ..builder.planar_state([position[0], position[1]]) };
    let projection = scene.projection().unwrap();
    let state = projection.lower(&mut builder, state);
    let state = projection.jitter.map_or(state, |jitter| jitter.lower(&mut builder, state));
    builder.finish(&state.position[..2])
}

/// Where a point is seen, from the middle of the picture.
fn seen(scene: &Scene, point: Point<3>) -> Point<2> {
    let place = program(scene, Numbers::Inline).evaluate(&point, &mut Random::new(0, 0));
    let center = scene.view.center.clone().unwrap().each_ref().map(Decimal::to_f64);
    Affine2::rotation(scene.view.rotate.unwrap_or(0.0).to_radians()).apply(difference(place, center))
}

#[test]
fn other_numbers_give_the_same_kernel() {
    let code = |number: f64, by: &str, kind: &str| {
        let scene = scene(&format!(
            "[view]\nspan = {number}\n[render]\njitter = {number}\n[symmetry]\nkind = '{kind}'\ngap = {number}\n\
             [camera]\nyaw = {number}\npitch = {number}\ntarget = [{number}, 0, 0]\nperspective = {number}\n\
             fog = {{ density = {number} }}\n\
             blur = {{ amount = {number}, by = '{by}', edges = [1, {number}], shape = 'square', angle = {number} }}"
        ));
        program(&scene, Numbers::Buffered).wgsl("project", |index| format!("numbers[{index}]"))
    };
    for (by, kind) in [("depth", "mirror-x"), ("behind", "mirror-y"), ("distance", "rotation")] {
        assert_eq!(code(1.0, by, kind), code(0.37, by, kind));
    }
}

proptest! {
    #![proptest_config(crate::base::testing::seeded(32))]
    #[test]
    fn another_axis_up_shows_the_same(
        yaw in prop_oneof![Just(0.0), -180.0..180.0],
        pitch in prop_oneof![Just(0.0), Just(90.0), -180.0..180.0],
        point in [-1.0..1.0, -1.0..1.0, -1.0..1.0f64],
    ) {
        let mut scene = scene(&format!(
            "[view]\ncenter = [0.3, -0.2]\nrotate = 25\n[camera]\nyaw = {yaw}\npitch = {pitch}\n\
             target = [0.1, 0.2, 0.3]\nshift = [0.4, -0.1, 0.2]\nperspective = 0.2"
        ));
        let before = seen(&scene, point);
        for up in [Up::Z, Up::X, Up::Y] {
            scene.stand_on(up);
            prop_assert!(distance(seen(&scene, point), before) < 1e-9);
        }
    }
}
