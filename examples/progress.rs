//! Following a long job and cancelling it: a draft takes the place of a picture that is too slow.

use std::time::{Duration, Instant};

use frond::{Backend, Error, Observer, Renderer, Scene};

struct Deadline(Instant);

impl Observer for Deadline {
    fn progress(&self, done: f64) {
        eprint!("\r{:5.1}%", 100.0 * done);
    }

    fn is_cancelled(&self) -> bool {
        Instant::now() > self.0
    }
}

fn main() -> frond::Result<()> {
    let (renderer, scene) = (Renderer::new(Backend::Auto)?, Scene::preset("tree")?.with_size(800, 800));
    let deadline = Deadline(Instant::now() + Duration::from_millis(500));
    let picture = match renderer.render_with(&scene.clone().with_samples(5000.0), &deadline) {
        Err(Error::Cancelled) => {
            eprintln!(" is too little; drawing a draft");
            renderer.render(&scene.with_samples(10.0))?
        }
        finished => finished?,
    };
    picture.save("tree.png")
}
