//! Tracks: the keys of one value of a scene, from `[[keyframe]]` tables or from a [`TrackSpec`].

use std::f64::consts::TAU;
use std::str::FromStr;

use toml::{Table, Value};

use super::{blend, tree};
use crate::base::error::{Result, invalid};
use crate::formats::text;
use crate::geometry::Decimal;
use crate::scene::animation::Ease;

/// The most keyframes of a scene.
const MAX_KEYFRAMES: usize = 10_000;

/// What all frames of a film must share.
const FIXED: [&str; 6] = ["render.size", "render.depth", "render.dpi", "animation", "keyframe", "format"];

#[derive(Clone, Debug, PartialEq)]
pub(super) struct TrackKey {
    /// From 0 at the film's start to 1 at its end.
    pub phase: f64,
    pub value: Value,
    /// The way from the key before.
    pub ease: Ease,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Track {
    pub path: Vec<String>,
    /// At least one, in the order of time.
    pub keys: Vec<TrackKey>,
    /// Whether it is played forth and back, to make a loop.
    pub returns: bool,
}

/// `PATH=VALUE:VALUE…`, with the values spread evenly over the film. One alone is for its end.
#[derive(Clone, Debug)]
pub(crate) struct TrackSpec {
    pub path: String,
    pub values: Vec<Value>,
}

impl FromStr for TrackSpec {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let expected =
            || "expected a path and its values, such as view.rotate=0:90 or split=0.5,0.5:0.3,0.7".to_owned();
        let (path, values) = text.split_once('=').ok_or_else(expected)?;
        let is_exact = ["center", "centre", "span"].iter().any(|key| path.ends_with(key));
        let item = |word: &str| match (word.trim(), text::number(text::plain(word).trim())) {
            ("", _) => Err(expected()),
            (word, _) if is_exact => Ok(word.into()),
            (word, _) if let Ok(whole) = word.parse::<i64>() => Ok(whole.into()),
            (word, _) if let Ok(truth) = word.parse::<bool>() => Ok(truth.into()),
            (word, number) => {
                Ok(number.filter(|number| number.is_finite()).map_or(word.into(), Value::Float))
            }
        };
        let value = |text: &str| match text.contains(',') {
            true => text.split(',').map(item).collect::<Result<_, _>>().map(Value::Array),
            false => item(text),
        };
        Ok(Self {
            path: path.trim().to_owned(),
            values: values.split(':').map(value).collect::<Result<_, _>>()?,
        })
    }
}

/// The steps of a path, with the spellings that the scene's tree has. A bare name is looked for in
/// the tree's tables.
fn steps(path: &str, start: &Value) -> Vec<String> {
    let step = |step: &str| step.replace("colour", "color").replace("centre", "center").replace('-', "_");
    let mut steps: Vec<String> =
        path.split(['.', '[']).map(|name| step(name.trim_end_matches(']'))).collect();
    let mut tables = start.as_table().into_iter().flatten();
    if let [name] = &steps[..]
        && let Some((table, _)) = tables.find(|(_, table)| table.get(name).is_some())
    {
        steps.insert(0, table.clone());
    }
    steps
}

/// The values of a keyframe, each with its dotted path.
fn leaves(table: &Table, above: &str, found: &mut Vec<(String, Value)>) {
    for (name, value) in table {
        match value {
            Value::Table(table) => leaves(table, &format!("{above}{name}."), found),
            _ => found.push((format!("{above}{name}"), value.clone())),
        }
    }
}

/// A keyframe's time in seconds.
pub(super) fn time_of(index: usize, keyframe: &Table) -> Result<f64> {
    let time = keyframe.get("time").and_then(blend::number).filter(|time| (0.0..=1e6).contains(time));
    time.ok_or_else(|| invalid!("keyframe {} needs a `time`, in seconds from 0 up", index + 1))
}

impl Track {
    pub fn name(&self) -> String {
        self.path.join(".")
    }

    /// `start` is the scene's tree, with its defaults.
    pub fn of_flag(flag: &TrackSpec, ease: Ease, start: &Value) -> Self {
        let last = flag.values.len() - 1;
        let key = |(index, value): (usize, &Value)| TrackKey {
            phase: if last == 0 { 1.0 } else { index as f64 / last as f64 },
            value: value.clone(),
            ease,
        };
        Self {
            path: steps(&flag.path, start),
            keys: flag.values.iter().enumerate().map(key).collect(),
            returns: false,
        }
    }

    /// The tracks of keyframes whose times run to `seconds`.
    pub fn of_keyframes(keyframes: &[Table], seconds: f64, ease: Ease, start: &Value) -> Result<Vec<Self>> {
        if keyframes.len() > MAX_KEYFRAMES {
            return Err(crate::base::error::Error::Limit(format!(
                "a scene can have at most {MAX_KEYFRAMES} keyframes"
            )));
        }
        let mut tracks: Vec<Self> = Vec::new();
        for (index, keyframe) in keyframes.iter().enumerate() {
            let (phase, number, mut values) = (time_of(index, keyframe)? / seconds, index + 1, Vec::new());
            let ease = keyframe.get("ease").map_or(Some(ease), blend::typed);
            let ease =
                ease.ok_or_else(|| invalid!("keyframe {number}: `ease` is \"linear\" or \"smooth\""))?;
            leaves(keyframe, "", &mut values);
            for (path, value) in values.into_iter().filter(|(path, _)| path != "time" && path != "ease") {
                let (path, key) = (steps(&path, start), TrackKey { phase, value, ease });
                match tracks.iter_mut().find(|track| track.path == path) {
                    Some(track) if track.keys.iter().any(|key| key.phase == phase) => {
                        return Err(invalid!(
                            "keyframe {number} sets `{}` at the same time as another",
                            track.name()
                        ));
                    }
                    Some(track) => track.keys.push(key),
                    None => tracks.push(Self { path, keys: vec![key], returns: false }),
                }
            }
        }
        tracks
            .iter_mut()
            .for_each(|track| track.keys.sort_by(|one, other| one.phase.total_cmp(&other.phase)));
        Ok(tracks)
    }

    /// Starts the track from the scene's own value unless it has a key at 0, and checks each key.
    pub fn settle(&mut self, start: &Value) -> Result<()> {
        let name = self.name();
        if FIXED.iter().any(|fixed| name.starts_with(fixed)) {
            return Err(invalid!("`{name}` cannot change during a film"));
        }
        for key in &self.keys {
            let mut tree = start.clone();
            (tree::set(&mut tree, &self.path, key.value.clone()).and_then(|()| tree::scene(&tree)))
                .map_err(|error| error.within(format_args!("the key `{name}`")))?;
        }
        let own = tree::get(start, &self.path);
        if self.path[0] == "parameters" && own.is_none() {
            let known = start.get("parameters").and_then(Value::as_table).into_iter().flatten();
            let known: Vec<&str> = known.map(|(name, _)| name.as_str()).collect();
            let advice = match known.is_empty() {
                true => "add it to a [parameters] table".to_owned(),
                false => crate::base::error::suggestion(&self.path[self.path.len() - 1], known),
            };
            return Err(invalid!("the scene has no `{name}`; {advice}"));
        }
        match own {
            Some(value) if self.keys[0].phase > 0.0 => {
                self.keys.insert(0, TrackKey { phase: 0.0, value: value.clone(), ..self.keys[0] })
            }
            None if self.keys.len() == 1 && self.keys[0].phase > 0.0 => {
                return Err(invalid!(
                    "the scene gives `{name}` no value to start from; give it one at time 0 too"
                ));
            }
            _ => {}
        }
        let length = |key: &TrackKey| key.value.as_array().map(Vec::len);
        if self.key_name() != "palette" && self.keys.iter().any(|key| length(key) != length(&self.keys[0])) {
            return Err(invalid!("the values of `{name}` differ in length; give each as many numbers"));
        }
        Ok(())
    }

    fn key_name(&self) -> &str {
        self.path.iter().rfind(|step| step.parse::<usize>().is_err()).map_or("", String::as_str)
    }

    /// Whether the track ends as it starts, or whole turns from there.
    pub fn is_closed(&self) -> bool {
        let [first, last] = [0, self.keys.len() - 1].map(|index| &self.keys[index].value);
        let turns: &[f64] = match self.key_name() {
            "rotate" | "yaw" | "pitch" => &[360.0],
            _ if self.path[0] == "parameters" => &[360.0, TAU],
            _ => &[],
        };
        let gap = blend::number(first).zip(blend::number(last)).map(|(first, last)| (last - first).abs());
        let is_whole =
            |gap: f64, turn: f64| gap > turn / 2.0 && (gap / turn - (gap / turn).round()).abs() < 1e-3;
        first == last || gap.is_some_and(|gap| turns.iter().any(|&turn| is_whole(gap, turn)))
    }

    /// Makes the track end as it starts: in the time that is left, or else by playing it back.
    pub fn close(&mut self) {
        let last = &self.keys[self.keys.len() - 1];
        match (self.is_closed(), last.phase < 1.0) {
            (true, _) => {}
            (false, true) => {
                self.keys.push(TrackKey { phase: 1.0, value: self.keys[0].value.clone(), ease: last.ease })
            }
            (false, false) => self.returns = true,
        }
    }

    /// The phase of the keys that is shown at a phase of the film.
    fn own_phase(&self, phase: f64) -> f64 {
        if self.returns { 1.0 - (2.0 * phase - 1.0).abs() } else { phase }
    }

    /// The keys on both sides of a phase of the keys, and how much of the way between them is gone.
    fn around(&self, phase: f64) -> ([&TrackKey; 2], f64) {
        let next = self.keys.partition_point(|key| key.phase <= phase);
        let [from, to] =
            [next.saturating_sub(1), next.min(self.keys.len() - 1)].map(|index| &self.keys[index]);
        let part = if to.phase > from.phase { (phase - from.phase) / (to.phase - from.phase) } else { 0.0 };
        ([from, to], to.ease.apply(part))
    }

    /// What has no values between, such as a word, changes at its key.
    fn value(&self, phase: f64) -> Value {
        let ([from, to], part) = self.around(phase);
        blend::value(self.key_name(), [&from.value, &to.value], part).unwrap_or_else(|| from.value.clone())
    }

    /// The value at a phase of the film. A centre moves in step with the track of `spans`.
    pub fn at(&self, phase: f64, spans: Option<&Self>) -> Value {
        let ([from, to], part) = self.around(self.own_phase(phase));
        let flown = || {
            let centers: [[Decimal; 2]; 2] = [blend::typed(&from.value)?, blend::typed(&to.value)?];
            let spans = spans.filter(|spans| spans.returns == self.returns)?;
            let span = |phase: f64| blend::typed::<Decimal>(&spans.value(phase));
            let ends = [&span(from.phase)?, &span(to.phase)?];
            let center = blend::center(&centers, ends, &span(self.own_phase(phase))?, part);
            Some(Value::Array(center.iter().map(|value| value.to_string().into()).collect()))
        };
        let is_moving_center = self.path == ["view", "center"] && part > 0.0 && from.value != to.value;
        is_moving_center.then(flown).flatten().unwrap_or_else(|| self.value(self.own_phase(phase)))
    }
}
