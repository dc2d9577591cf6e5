//! What moves in a film, and for how long.

use super::flight::Flight;
use super::track::TrackSpec;
use crate::base::error::{Error, Result};
use crate::formats::part::FrameTiming;
use crate::scene::animation::{Animation, Ease};
use crate::scene::{Scene, check_range, decimal};

/// What decides a film's length, before its settings do.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum FilmLength {
    #[default]
    Open,
    Frames(u32),
    /// Footage, whose own seconds are the keyframes'.
    Given(FrameTiming),
}

/// What moves in a film, and for how long. What it leaves open comes from the first scene's `[animation]`
/// table and keyframes. Values that are out of range are reported when it is used.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Motion {
    pub(crate) settings: Animation,
    pub(crate) length: FilmLength,
    pub(crate) keys: Vec<TrackSpec>,
    /// Turns of every map, and of the camera or the view.
    pub(crate) spin: Option<f64>,
    pub(crate) turntable: Option<f64>,
    pub(crate) is_sequence: bool,
    pub(crate) flight: Option<Flight>,
}

impl Motion {
    /// Whether anything would move in a film of this scene alone.
    pub(crate) fn moves(&self, scene: &Scene) -> bool {
        let is_turning = self.spin.is_some() || self.turntable.is_some() || self.is_sequence;
        is_turning || self.flight.is_some() || !self.keys.is_empty() || !scene.keyframes.is_empty()
    }

    /// Sets the film's length.
    pub fn with_seconds(mut self, seconds: f64) -> Self {
        (self.settings.seconds, self.length) = (Some(seconds), FilmLength::Open);
        self
    }

    /// Sets the film's length in frames.
    pub fn with_frames(self, frames: u32) -> Self {
        Self { length: FilmLength::Frames(frames), ..self }
    }

    /// Sets the frames a second. By default there are 30.
    pub fn with_fps(mut self, fps: f64) -> Self {
        self.settings.fps = Some(fps);
        self
    }

    /// Sets whether the film comes back to its start with no seam. By default it does if the motion does.
    pub fn with_loop(mut self, is_loop: bool) -> Self {
        self.settings.r#loop = Some(is_loop);
        self
    }

    /// Sets how values get from key to key.
    pub fn with_ease(mut self, ease: Ease) -> Self {
        self.settings.ease = Some(ease);
        self
    }

    /// Keeps the shutter open for so many frames, and makes each frame of so many moments.
    pub fn with_motion_blur(mut self, frames: f64, steps: u32) -> Self {
        (self.settings.motion_blur, self.settings.blur_steps) = (Some(frames), Some(steps));
        self
    }

    /// Spins each scene once alone and once on its way to the next, as flam3's sequences do.
    pub fn with_sequence(self) -> Self {
        Self { is_sequence: true, ..self }
    }

    /// Turns every map of a 2D scene so many times; in a film through flames, from each to the next.
    pub fn with_spin(self, turns: f64) -> Self {
        Self { spin: Some(turns), ..self }
    }

    /// Takes the camera round so many times, or in 2D turns the view.
    pub fn with_turntable(self, turns: f64) -> Self {
        Self { turntable: Some(turns), ..self }
    }

    /// Flies at a constant speed to a view `span` units across. The numbers are decimals of any length.
    /// With no `center`, the flight ends on a point of the attractor near the first view's centre.
    pub fn with_zoom(self, span: &str, center: Option<[&str; 2]>) -> Result<Self> {
        let center = center.map(|[x, y]| Ok::<_, Error>([decimal(x)?, decimal(y)?])).transpose()?;
        Ok(Self { flight: Some(Flight { span: decimal(span)?, center }), ..self })
    }

    /// Moves any value of the scene through some keys, which are spread evenly over the film:
    /// `view.rotate=0:90`, `map.2.weight=1:3:1` or `split=0.5,0.5:0.3,0.7`.
    pub fn with_keys(mut self, track: &str) -> Result<Self> {
        self.keys.push(track.parse().map_err(|cause| Error::Usage(format!("`{track}`: {cause}")))?);
        Ok(self)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let check = || {
            self.settings.validate()?;
            check_range("spin", self.spin, -1e30..=1e30)?;
            check_range("turntable", self.turntable, -1e30..=1e30)?;
            match self.length {
                FilmLength::Frames(frames) => check_range("frames", Some(frames), 1.0..=u32::MAX.into()),
                _ => Ok(()),
            }
        };
        check().map_err(Error::into_usage)
    }
}
