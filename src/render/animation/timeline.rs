//! The scene at each moment of a film.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::flight::fitted;
use super::keys::{self, KeyScenes};
use super::matching::WHOLE_PALETTE;
use super::morph::Morph;
use super::motion::{FilmLength, Motion};
use super::track::{self, Track, TrackSpec};
use super::{layers, spin, tree};
use crate::base::error::{Error, Result, invalid};
use crate::base::progress::Observer;
use crate::formats::part::FrameTiming;
use crate::formats::video::MAX_FRAMES;
use crate::geometry::Point;
use crate::plan::{ChaosGame, Framing};
use crate::scene::animation::Ease;
use crate::scene::{Scene, View};

const DEFAULT_FPS: f64 = 30.0;
const DEFAULT_BLUR_STEPS: u32 = 8;

/// By default each morph, and each film whose motion sets no length, takes this long.
const DEFAULT_SECONDS: f64 = 4.0;

/// The moments that a view must show all of, where none is given.
const PROBES: u32 = 48;

/// The scene at each frame of a film. [`Renderer::animate`](crate::Renderer::animate) writes the film, or
/// you can draw its frames yourself.
#[derive(Clone, Debug, PartialEq)]
pub struct Timeline {
    /// The scene, where there are no morphs.
    pub(super) first: Scene,
    pub(super) morphs: Vec<Morph>,
    /// In place of morphs.
    pub(super) keys: Option<KeyScenes>,
    /// The scenes here have no layers, and these give them theirs.
    pub(super) layers: Vec<Timeline>,
    pub(super) morph_ease: Ease,
    /// Turns in the whole film.
    pub(super) spin: f64,
    pub(super) tracks: Vec<Track>,
    /// What fills the gaps in each moment's view.
    pub(super) view: View,
    pub(super) timing: FrameTiming,
    pub(super) is_loop: bool,
    pub(super) shutter: f64,
    pub(super) blur_steps: u32,
}

/// Tells of motion in the scenes that the film will not show.
fn warn_of_unplayed(scenes: &[Scene], timeline: &Timeline, observer: &dyn Observer) {
    let unplayed: BTreeSet<&str> =
        scenes.iter().flat_map(|scene| &scene.animation.unplayed).map(String::as_str).collect();
    if !unplayed.is_empty() {
        observer.warning(&format!("the film is made without: {}", Vec::from_iter(unplayed).join("; ")));
    }
    let oscillates = scenes.iter().flat_map(spin::oscillations).next().is_some();
    if oscillates && !timeline.morphs.is_empty() {
        observer.warning("maps do not oscillate in a morph, unless all its inputs are flames");
    } else if oscillates && timeline.keys.is_some() && timeline.spin == 0.0 {
        observer.warning("between flames, <motion> plays only with ‘spin’, as in flam3");
    }
    let is_timed = |scene: &Scene| {
        scene.animation.interpolation.and_then(|rules| rules.time).is_some_and(|time| time != 0.0)
    };
    if timeline.keys.is_some() && scenes.iter().any(is_timed) && keys::rising_times(scenes).is_none() {
        observer.note("the flames' times do not rise, so they are evenly spaced");
    }
}

/// Each scene twice and with no time, so that it stays for as long as it takes to become the next.
fn held(scenes: &[Scene]) -> Vec<Scene> {
    let mut held: Vec<Scene> = scenes.iter().flat_map(|scene| [scene.clone(), scene.clone()]).collect();
    held.iter_mut().flat_map(|scene| &mut scene.animation.interpolation).for_each(|rules| rules.time = None);
    held
}

/// The scenes with cameras that a turntable can turn, and that lead smoothly into one another.
fn with_cameras(scenes: &[Scene], motion: &Motion) -> Result<Vec<Scene>> {
    let mut scenes = scenes.to_vec();
    if motion.turntable.is_some() && scenes.iter().any(Scene::is_turnable) {
        scenes.iter_mut().for_each(Scene::put_on_turntable);
    }
    if scenes.len() > 1 {
        Scene::match_projections(&mut scenes)?;
    }
    Ok(scenes)
}

/// Whether a film ends on the scene that it starts with, whatever the times and names of keys.
fn comes_back(scenes: &[Scene], has_keys: bool) -> bool {
    let (first, last) = (&scenes[0], &scenes[scenes.len() - 1]);
    first == last
        || has_keys
            && *first
                == Scene { name: first.name.clone(), animation: first.animation.clone(), ..last.clone() }
}

impl Timeline {
    /// A film of one attractor, or of morphs through several, with the keyframes of the first. Where the
    /// scenes leave the view open, it shows the attractor at every moment. Where nothing would move, the
    /// maps spin, or in 3D the camera goes round.
    pub fn new(scenes: &[Scene], motion: &Motion, observer: &dyn Observer) -> Result<Self> {
        scenes.iter().try_for_each(Scene::require_maps)?;
        let mut motion = motion.clone();
        match scenes {
            [] => return Err(Error::Usage("a film needs at least one scene".into())),
            [scene] if !motion.moves(scene) => {
                let (turns, setting) = match scene.is_spatial() {
                    true => (&mut motion.turntable, "‘turntable’"),
                    false => (&mut motion.spin, "‘spin’"),
                };
                *turns = Some(1.0);
                observer.note(&format!("nothing else moves, so {setting} does"));
            }
            [_, later @ ..] if later.iter().any(|scene| !scene.keyframes.is_empty()) => {
                observer.warning("only the first input's keyframes are played");
            }
            _ => {}
        }
        let mut timeline = match motion.is_sequence {
            true => Self::unframed(&held(scenes), &motion)?,
            false => Self::unframed(scenes, &motion)?,
        };
        warn_of_unplayed(scenes, &timeline, observer);
        timeline.hold_still().map(|()| timeline)
    }

    /// How many frames the film has.
    pub fn frames(&self) -> u32 {
        self.timing.frames
    }

    /// Frames a second.
    pub fn fps(&self) -> f64 {
        self.timing.fps()
    }

    /// The scene of a frame, from 0. Drawn alone it has its own exposure, which a film would steady.
    pub fn scene(&self, frame: u32) -> Result<Scene> {
        if frame >= self.frames() {
            return Err(Error::Usage(format!(
                "there is no frame {frame}; choose from 0 to {}",
                self.frames() - 1
            )));
        }
        self.at(self.phase(frame.into()))
    }

    /// From at least one scene, which may be the target of a transformation and have no attractor.
    pub(super) fn unframed(scenes: &[Scene], motion: &Motion) -> Result<Self> {
        motion.validate()?;
        scenes.iter().try_for_each(Scene::validate)?;
        let layers = layers::timelines(scenes, motion)?;
        let scenes = &with_cameras(scenes, motion)?.iter().map(layers::bare).collect::<Vec<_>>()[..];
        let (settings, keyframes) = (motion.settings.or(&scenes[0].animation), &scenes[0].keyframes);
        let mut path: Vec<&Scene> = scenes.iter().collect();
        let has_keys = KeyScenes::suit(scenes);
        if settings.r#loop == Some(true) && !comes_back(scenes, has_keys) {
            path.push(&scenes[0]);
        }
        let keys = has_keys.then(|| KeyScenes::new(scenes, path.len() > scenes.len())).transpose()?;
        let ways = (path.len() - 1).max(1) as f64;
        let spin = motion.spin.unwrap_or(motion.is_sequence.into())
            * if has_keys || motion.is_sequence { ways } else { 1.0 };
        let morph = |(index, ends): (usize, &[&Scene; 2])| {
            Morph::new(*ends)
                .map_err(|error| error.within(format_args!("the morph from input {}", index + 1)))
        };
        let morphs: Vec<Morph> =
            path.array_windows().enumerate().filter(|_| !has_keys).map(morph).collect::<Result<_>>()?;
        let times = keyframes.iter().enumerate().map(|(index, keyframe)| track::time_of(index, keyframe));
        let last_time = times.collect::<Result<Vec<_>>>()?.into_iter().fold(0.0, f64::max);
        let own_seconds = scenes[0].animation.seconds.or((last_time > 0.0).then_some(last_time));
        let mut timeline = Self {
            first: Scene { keyframes: Vec::new(), ..scenes[0].clone() },
            morph_ease: settings.ease.unwrap_or(if has_keys && spin == 0.0 {
                Ease::Linear
            } else {
                Ease::Smooth
            }),
            spin,
            keys,
            layers,
            tracks: Vec::new(),
            view: View::default(),
            timing: FrameTiming { frames: 1, rate: [1, 1] },
            is_loop: false,
            shutter: settings.motion_blur.unwrap_or(0.0),
            blur_steps: settings.blur_steps.unwrap_or(DEFAULT_BLUR_STEPS),
            morphs,
        };
        if timeline.spin != 0.0 && scenes[0].is_spatial() {
            return Err(Error::Usage("‘spin’ turns maps of the plane; use ‘turntable’ in 3D".into()));
        }
        let start = timeline.at(0.0)?;
        // The target of a transformation may have no attractor to frame.
        let frame = if motion.flight.is_some() { Some(fitted(&start)?) } else { fitted(&start).ok() };
        // A flight gets ten times closer each second.
        let decades = motion
            .flight
            .as_ref()
            .zip(frame.as_ref())
            .map(|(to, from)| from.span.magnitude().abs_diff(to.span.magnitude()));
        // A loop does not show its last key.
        let timed = timeline.keys.as_ref().and_then(|keys| keys.frames).map(|frames| {
            (frames + f64::from(settings.r#loop != Some(true))) / settings.fps.unwrap_or(DEFAULT_FPS)
        });
        let natural = timed.unwrap_or(DEFAULT_SECONDS * ways).max(decades.unwrap_or(0).into());
        timeline.timing =
            timing(motion.length, settings.seconds.or(own_seconds).unwrap_or(natural), settings.fps)?;
        let seconds = match motion.length {
            FilmLength::Given(timing) => f64::from(timing.frames.max(2) - 1) / timing.fps(),
            _ => own_seconds.unwrap_or(1.0),
        };
        timeline.lay_tracks(
            &start,
            frame,
            keyframes,
            seconds,
            motion,
            settings.ease.unwrap_or(Ease::Linear),
        )?;
        let is_closed = path.first() == path.last()
            && timeline.spin.fract() == 0.0
            && timeline.layers.iter().all(|layer| layer.is_loop)
            && spin::oscillations(&timeline.first)
                .all(|wave| (wave.frequency() * timeline.cycles()).fract() == 0.0)
            && timeline.tracks.iter().all(Track::is_closed);
        timeline.is_loop =
            settings.r#loop.unwrap_or(is_closed && !matches!(motion.length, FilmLength::Given(_)));
        if timeline.is_loop {
            if timeline.spin.fract() != 0.0 {
                return Err(Error::Usage(
                    "a loop needs whole turns; change ‘spin’, or leave out ‘loop’".into(),
                ));
            }
            timeline.tracks.iter_mut().for_each(Track::close);
        }
        Ok(timeline)
    }

    fn lay_tracks(
        &mut self,
        start: &Scene,
        frame: Option<Framing>,
        keyframes: &[toml::Table],
        seconds: f64,
        motion: &Motion,
        ease: Ease,
    ) -> Result<()> {
        let (mut full, mut flags) = (tree::with_defaults(start), motion.keys.clone());
        if let Some(frame) = &frame {
            full.view = View { rotate: full.view.rotate, ..frame.view() };
        }
        full.tone.fill_neutral();
        full.color.palette_span.get_or_insert(WHOLE_PALETTE);
        full.warp.strength.get_or_insert(1.0);
        let warp = &mut full.warp;
        if warp.grid.is_none() {
            let length = flags
                .iter()
                .filter(|flag| flag.path.ends_with("split"))
                .find_map(|flag| flag.values[0].as_array().map(Vec::len));
            warp.split.get_or_insert(vec![0.5; length.unwrap_or(2).min(3)]);
        }
        if let Some(turns) = motion.turntable {
            let (path, angle) = match start.is_projected() {
                true => ("camera.yaw", start.yaw_and_pitch()[0]),
                false => ("view.rotate", start.view.rotate.unwrap_or(0.0)),
            };
            flags.push(TrackSpec {
                path: path.into(),
                values: vec![angle.into(), (angle + 360.0 * turns).into()],
            });
        }
        if let Some((flight, frame)) = motion.flight.as_ref().zip(frame.as_ref()) {
            // The flight ends on the attractor of the last moment.
            flags.extend(flight.keys(&self.at(1.0)?, frame)?);
        }
        let full = tree::of(&full)?;
        self.tracks = Track::of_keyframes(keyframes, seconds, ease, &full)?;
        self.tracks.iter_mut().try_for_each(|track| track.settle(&full))?;
        for flag in &flags {
            let mut track = Track::of_flag(flag, ease, &full);
            track.settle(&full).map_err(Error::into_usage)?;
            self.tracks.retain(|other| other.path != track.path);
            self.tracks.push(track);
        }
        // A whole list is set before one of its items.
        self.tracks.sort_by_key(|track| track.path.len());
        Ok(())
    }

    /// How often an oscillation of frequency 1 repeats.
    fn cycles(&self) -> f64 {
        if self.spin == 0.0 { 1.0 } else { self.spin }
    }

    /// Whether every moment has the same scene.
    pub(super) fn is_still(&self) -> bool {
        let is_one = self.morphs.is_empty() && self.keys.is_none();
        is_one
            && self.spin == 0.0
            && self.tracks.is_empty()
            && self.layers.iter().all(Self::is_still)
            && spin::oscillations(&self.first).next().is_none()
    }

    /// Gives the film one view that shows the attractor at every moment, where its scenes leave that open.
    fn hold_still(&mut self) -> Result<()> {
        let first = self.at(0.0)?;
        if first.view.center.is_some() && first.view.span.is_some() {
            return Ok(());
        }
        let probe = |probe: u32| -> Option<(Scene, Vec<Point<2>>)> {
            let scene = self.at(f64::from(probe) / f64::from(PROBES)).ok()?;
            // A moment with no attractor is reported when its frame is drawn.
            ChaosGame::of(&scene).ok().map(|game| (scene, game.outline(true)))
        };
        let probes: Vec<_> = (0..=PROBES).into_par_iter().filter_map(probe).collect();
        let all: Vec<Point<2>> = probes.iter().flat_map(|(_, outline)| outline).copied().collect();
        let center = Framing::fit(&first, &all).center;
        let span = |(mut scene, outline): (Scene, Vec<Point<2>>)| {
            scene.view.center.get_or_insert(center.clone());
            Framing::fit(&scene, &outline).span
        };
        let span = probes.into_iter().map(span).max_by(|one, other| one.over(other).total_cmp(&1.0));
        self.view = View { center: Some(center), span, rotate: None };
        Ok(())
    }

    /// The phase of a frame, or of a moment between frames: 0 at the start, and 1 at the end. The
    /// end of a loop is its start, and is not shown again.
    pub(super) fn phase(&self, frame: f64) -> f64 {
        let frames = f64::from(self.timing.frames);
        if self.is_loop {
            (frame / frames).rem_euclid(1.0)
        } else {
            (frame / (frames - 1.0).max(1.0)).clamp(0.0, 1.0)
        }
    }

    /// The scenes while a frame's shutter is open, or without motion blur its one scene.
    pub(super) fn moments(&self, frame: u32) -> Result<Vec<Scene>> {
        let steps = if self.shutter > 0.0 && !self.is_still() { self.blur_steps } else { 1 };
        let moment = |step: u32| {
            let offset = self.shutter * ((f64::from(step) + 0.5) / f64::from(steps) - 0.5);
            self.at(self.phase(f64::from(frame) + offset))
        };
        (0..steps).map(moment).collect()
    }

    pub(super) fn at(&self, phase: f64) -> Result<Scene> {
        let place = phase * self.morphs.len() as f64;
        let index = (place as usize).min(self.morphs.len().saturating_sub(1));
        let mut scene = match (&self.keys, self.morphs.get(index)) {
            (Some(keys), _) => keys.at(phase, self.morph_ease, self.spin)?,
            (_, Some(morph)) => morph.at(self.morph_ease.apply(place - index as f64))?,
            _ => self.first.clone(),
        };
        (scene.render.size, scene.render.depth) = (self.first.render.size, self.first.render.depth);
        scene.layers =
            self.layers.iter().map(|layer| layer.at(phase).map(Into::into)).collect::<Result<_>>()?;
        if !self.tracks.is_empty() {
            let (mut tree, spans) =
                (tree::of(&scene)?, self.tracks.iter().find(|track| track.path == ["view", "span"]));
            for track in &self.tracks {
                let set = tree::set(&mut tree, &track.path, track.at(phase, spans));
                set.map_err(|error| error.within(format_args!("the key `{}`", track.name())))?;
            }
            scene = tree::scene(&tree)?;
        }
        // Keys move before they are blended.
        if self.keys.is_none() {
            spin::oscillate(&mut scene, self.cycles() * phase)?;
            if self.spin != 0.0 {
                spin::spin(&mut scene, self.spin * phase);
            }
        }
        scene.view.center = scene.view.center.or_else(|| self.view.center.clone());
        scene.view.span = scene.view.span.or_else(|| self.view.span.clone());
        Ok(scene)
    }
}

fn timing(length: FilmLength, seconds: f64, fps: Option<f64>) -> Result<FrameTiming> {
    let fps = fps.unwrap_or(DEFAULT_FPS);
    let frames = match length {
        FilmLength::Given(timing) => return Ok(timing),
        FilmLength::Frames(frames) => frames.into(),
        FilmLength::Open => (seconds * fps).round().max(1.0),
    };
    if frames > f64::from(MAX_FRAMES) {
        return Err(invalid!("{frames} frames are past the limit of {MAX_FRAMES}; lower ‘seconds’ or ‘fps’"));
    }
    Ok(FrameTiming { frames: frames as u32, rate: FrameTiming::rate_of(fps) })
}
