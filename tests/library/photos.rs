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
