//! Histograms, and pixels of each depth.

use frond::{Depth, Map, Method, Palette, Photo, Rgb, Scene};

use super::{assert_refused, renderers};
use crate::support::Folder;

#[test]
fn the_histogram_holds_the_measure_and_its_colours() {
    // The top left half has twice the weight of each of the others, and the top right is empty.
    let half = |x, y, weight| Map::affine([0.5, 0.0, 0.0, 0.5, x, y]).with_weight(weight);
    let scene = Scene::new([half(0.0, 0.0, 1.0), half(0.5, 0.0, 1.0), half(0.0, 0.5, 2.0)]).unwrap();
    let scene =
        scene.with_palette(Palette::of(vec![Rgb([255, 102, 0])]).unwrap()).with_method(Method::Stratified);
    let mut scene = scene.with_view("0.5", "0.5", "1").unwrap().with_size(1, 1).with_samples(1e5);
    // The filter gives the histogram a margin, which is not shown.
    (scene.settings_mut().oversample, scene.settings_mut().filter) = (Some(2), Some(1.0));
    for (renderer, name) in renderers() {
        let histogram = renderer.accumulate(&scene, &()).unwrap();
        assert_eq!((histogram.width(), histogram.height()), (2, 2));
        let hits = histogram.hits();
        assert_eq!(hits.len(), 4);
        // Independent points would be off by up to 160, and stratified ones are closer.
        assert!(
            hits.iter().zip([5e4, 0.0, 2.5e4, 2.5e4]).all(|(hits, due)| (hits - due).abs() < 160.0),
            "{name}: {hits:?}"
        );
        assert_eq!(histogram.colors()[0], [1.0, 0.4, 0.0]);
    }
}

#[test]
fn a_histogram_is_toned_as_its_scene_is_drawn() {
    for (renderer, name) in renderers() {
        let mut scene = Scene::preset("flame").unwrap().with_size(40, 30);
        let (histogram, before) =
            (renderer.accumulate(&scene, &()).unwrap(), renderer.render(&scene).unwrap());
        (scene.tone_mut().exposure, scene.tone_mut().gamma) = (Some(1.0), Some(1.5));
        for depth in [Depth::Eight, Depth::Sixteen, Depth::Float] {
            let toned = renderer.tonemap(&histogram, scene.tone(), depth).unwrap();
            let drawn = renderer.render_as(&scene, depth, &()).unwrap();
            assert!(
                toned.to_rgba_f32() == drawn.to_rgba_f32() && toned.depth() == depth,
                "{name}, {depth:?}"
            );
            assert!(toned.to_rgba8() != before.to_rgba8());
        }
        scene.tone_mut().gamma = Some(f64::NAN);
        assert_refused(renderer.tonemap(&histogram, scene.tone(), Depth::Eight), "gamma");
    }
}

#[test]
fn deep_pixels_are_those_of_the_command_s_files() {
    let (folder, scene) = (Folder::new(), Scene::preset("fern").unwrap().with_size(30, 40));
    for (renderer, name) in renderers() {
        folder.ok(&format!("render fern --size 30x40 --depth 16 --backend {name} -o deep.png"));
        let levels = renderer.render_as(&scene, Depth::Sixteen, &()).unwrap().to_rgba16();
        assert!(
            levels == folder.image("deep.png").into_rgba16().into_raw()
                && levels.iter().any(|level| level % 257 != 0)
        );
        assert!(Photo::from_rgba16(30, 40, &levels).unwrap().to_rgba16() == levels);

        folder.ok(&format!("render fern --size 30x40 --backend {name} -o light.exr"));
        let light = renderer.render_as(&scene, Depth::Float, &()).unwrap().to_rgba_f32();
        assert!(light == folder.image("light.exr").into_rgba32f().into_raw());
        assert!(Photo::from_rgba_f32(30, 40, &light).unwrap().to_rgba_f32() == light);
    }
    assert_refused(Photo::from_rgba16(2, 2, &[0; 15]), "15 values");
    assert_refused(Photo::from_rgba_f32(0, 2, &[]), "limits");
}
