//! The library's ways to make a film.

use std::fmt;
use std::path::{Path, PathBuf};

use super::attractor::animate_attractor;
use super::cube::warp_cube;
use super::photo::{animate_photo, warp_footage};
use super::{FilmLength, Motion, Timeline, TrackSpec};
use crate::base::error::{Error, Result};
use crate::base::progress::Observer;
use crate::base::words::counted;
use crate::formats::picture::ImageMetadata;
use crate::formats::video::{Footage, Schedule};
use crate::picture::Photo;
use crate::render::warp::Warp;
use crate::render::{Destination, Renderer, Summary};
use crate::scene::animation::{Animation, Ease};
use crate::scene::{brief, check_range};

/// A video, or a sequence of pictures, to be transformed. Its frames are read as they are needed.
pub struct Video {
    footage: Footage,
    is_cube: bool,
}

impl fmt::Debug for Video {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Video").field(&self.files()).finish()
    }
}

impl Video {
    /// Opens a video, by the `ffmpeg` on the PATH; an animated GIF, PNG or WebP; a folder of pictures; a pattern
    /// such as `frame-%04d.png`; or several pictures. `None` for one still picture. `fps` is the rate of pictures,
    /// and replaces a film's.
    pub fn open(
        inputs: &[impl AsRef<Path>],
        fps: Option<f64>,
        observer: &dyn Observer,
    ) -> Result<Option<Self>> {
        check_range("fps", fps, 0.1..=1000.0).map_err(Error::into_usage)?;
        if inputs.is_empty() {
            return Err(Error::Usage("a video needs at least one file".into()));
        }
        let inputs: Vec<PathBuf> = inputs.iter().map(|input| input.as_ref().to_owned()).collect();
        Ok(Footage::open(&inputs, fps, observer)?.map(|footage| Self { footage, is_cube: false }))
    }

    /// Has it transformed as one cube of space and time, as it is anyway by a 3D transformation.
    #[must_use]
    pub fn into_cube(self) -> Self {
        Self { is_cube: true, ..self }
    }

    /// The files that it is read from.
    pub fn files(&self) -> &[PathBuf] {
        self.footage.files()
    }
}

impl Renderer {
    /// Writes a film of an attractor: a `.gif`, a `.png` (APNG), a `.webp`, numbered frames, or by the `ffmpeg`
    /// on the PATH an `.mp4`, `.webm`, `.mov` or `.mkv`.
    pub fn animate(
        &self,
        timeline: &Timeline,
        destination: &Destination,
        observer: &dyn Observer,
    ) -> Result<Summary> {
        destination.check_film()?;
        let metadata = animate_attractor(timeline, destination, self.context(observer))?;
        Ok(self.film_summary(&metadata, &timeline.timing.into(), destination))
    }

    /// Writes a film of a still picture under a moving transformation. The motion's keys act on the scene of
    /// its first target. With none, the transformation swells and fades.
    pub fn animate_photo(
        &self,
        photo: Photo,
        warp: &Warp,
        motion: &Motion,
        destination: &Destination,
        observer: &dyn Observer,
    ) -> Result<Summary> {
        destination.check_film()?;
        warp.validate()?;
        let (scene, mut motion) = (&warp.warp_chain.steps[0].to, motion.clone());
        if !motion.moves(scene) {
            let values = vec![0.into(), scene.warp.strength.unwrap_or(1.0).into()];
            motion.keys.push(TrackSpec { path: "warp.strength".into(), values });
            let swelling = Animation { r#loop: Some(true), ease: Some(Ease::Smooth), ..Animation::default() };
            motion.settings = motion.settings.or(&scene.animation).or(&swelling);
        }
        let timeline = Timeline::unframed(std::slice::from_ref(scene), &motion)?;
        let metadata = animate_photo(photo, warp, &timeline, destination, self.context(observer))?;
        Ok(self.film_summary(&metadata, &timeline.timing.into(), destination))
    }

    /// Transforms a video frame by frame, or as a cube. It keeps its length and its sound.
    pub fn warp_video(
        &self,
        video: Video,
        warp: &Warp,
        motion: &Motion,
        destination: &Destination,
        observer: &dyn Observer,
    ) -> Result<Summary> {
        destination.check_film()?;
        warp.validate()?;
        let (Video { mut footage, is_cube }, scene) = (video, &warp.warp_chain.steps[0].to);
        let is_cube = is_cube
            || scene.dimensions() == 3
            || scene.warp.split.as_ref().is_some_and(|split| split.len() == 3);
        if motion.settings.seconds.is_some() || matches!(motion.length, FilmLength::Frames(_)) {
            return Err(Error::Usage("a film keeps its own length; leave out ‘seconds’ and ‘frames’".into()));
        } else if is_cube && motion.moves(scene) {
            return Err(Error::Usage("time is an axis of a cube, which has no keys; leave them out".into()));
        }
        if is_cube || motion.moves(scene) {
            footage.make_even(observer)?;
        }
        if destination.sound.as_ref().is_some_and(|sound| Some(sound) != footage.sound.as_ref()) {
            footage.schedule.pacing.lead = 0;
        }
        let sound = destination.sound.clone().or(footage.sound.clone());
        if let (Some(sound), Some(_)) = (&sound, destination.shard) {
            observer.warning(&format!(
                "a shard has no sound; merge the shards with ‘sound = {}’",
                sound.display()
            ));
        }
        let destination = &Destination { sound, ..destination.clone() };
        let (schedule, context) = (footage.schedule.clone(), self.context(observer));
        let metadata = if is_cube {
            warp_cube(footage, warp, destination, context)?
        } else {
            let motion = Motion { length: FilmLength::Given(schedule.timing), ..motion.clone() };
            let timeline = Timeline::unframed(std::slice::from_ref(scene), &motion)?;
            warp_footage(footage, warp, &timeline, destination, context)?
        };
        Ok(self.film_summary(&metadata, &schedule, destination))
    }

    fn film_summary(
        &self,
        metadata: &ImageMetadata,
        schedule: &Schedule,
        destination: &Destination,
    ) -> Summary {
        let [width, height] = metadata.layout.size;
        let part = destination.shard.map_or(String::new(), |shard| format!("shard {shard} of "));
        let kernels = self.engine.compiled_kernels();
        let kernels =
            kernels.map_or(String::new(), |count| format!(", {} compiled", counted(count, "kernel")));
        let pace = match schedule.is_uneven() {
            true => format!("unevenly over {} s", brief(schedule.seconds())),
            false => format!("{} a second", brief(schedule.timing.fps())),
        };
        let frames = counted(schedule.timing.frames, "frame");
        Summary(format!("{part}{frames} of {width}×{height}, {pace}{kernels}"))
    }
}
