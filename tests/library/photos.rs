//! The public builder.

use std::sync::Mutex;

use frond::{Backend, Error, Filter, Observer, Photo, Renderer, Scene, Warp};

use crate::warp::pictures::folder_with;

struct Watcher {
    heard: Mutex<Vec<f64>>,
    stops_after: f64,
}

impl Observer for Watcher {
    fn progress(&self, done: f64) {
        self.heard.lock().unwrap().push(done);
    }

    fn is_cancelled(&self) -> bool {
        self.heard.lock().unwrap().last().is_some_and(|&done| done > self.stops_after)
    }
}

#[test]
fn the_builder_gives_the_commands_picture_with_progress_and_can_be_cancelled() {
    let (folder, renderer) = (folder_with(60, 40), Renderer::new(Backend::Cpu).unwrap());
    let photo = Photo::open(folder.path("in.png")).unwrap();
    let warp = Warp::split(0.4, 0.6).then(Warp::onto(Scene::preset("bilinear").unwrap())).inverse();
    let warp = warp.with_strength(0.5).with_filter(Filter::Bilinear).with_size(50, 50);
    let watcher = Watcher { heard: Mutex::default(), stops_after: 2.0 };
    let result = renderer.warp_with(&photo, &warp, &watcher).unwrap();
    folder.ok("warp in.png --split 0.4,0.6 --then bilinear --inverse --strength 0.5 --filter bilinear --size 50 --backend cpu -o out.png");
    assert!(result.to_rgba8() == folder.image("out.png").to_rgba8().into_raw());
    let heard = watcher.heard.into_inner().unwrap();
    assert!(heard.is_sorted() && heard.len() > 1 && heard.last() == Some(&1.0));

    let impatient = Watcher { heard: Mutex::default(), stops_after: 0.0 };
    assert!(matches!(renderer.warp_with(&photo, &warp, &impatient), Err(Error::Cancelled)));
    assert!(renderer.warp(&photo, &Warp::split(f64::NAN, 0.5)).unwrap_err().to_string().contains("split"));
}

#[test]
fn a_prepared_warp_serves_pictures_of_its_size_and_gives_their_positions() {
    let photo = Photo::open(folder_with(60, 40).path("in.png")).unwrap();
    for (renderer, name) in super::renderers() {
        let warp = Warp::split(0.25, 0.75).with_size(2, 2);
        let prepared = renderer.prepare_warp(&warp, [60, 40], &()).unwrap();
        assert!(prepared.apply(&photo, &()).unwrap() == renderer.warp(&photo, &warp).unwrap(), "{name}");
        // The centre of the top left pixel is the split, which comes from the middle of the source.
        let positions = prepared.positions(&()).unwrap();
        assert!(
            positions.len() == 4 && positions[0].iter().all(|at| (at - 0.5).abs() < 0.02),
            "{positions:?}"
        );
        super::assert_refused(
            prepared.apply(&Photo::from_rgba8(1, 1, &[0; 4]).unwrap(), &()),
            "prepared for 60×40",
        );
    }
}
