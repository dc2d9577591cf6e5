//! What a part file says of itself, in JSON.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::canonical::canonical;
use crate::formats::picture::ImageMetadata;
use crate::formats::video::Pacing;
use crate::geometry::small_fraction;
use crate::picture::SampleCounts;
use crate::scene::MAX_SIDE;

/// The most shards of a job.
const MAX_SHARDS: u32 = 10_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PartHeader {
    /// The version of frond.
    pub program: String,
    /// The adapter that did the work, or none for the CPU.
    pub device: Option<String>,
    pub content: PartContent,
    /// Hashes of the canonical form of whatever else the content depends on. It is only compared.
    pub origin: String,
    pub shard: Option<(Shard, ShardBy)>,
    /// Of a film that is made from footage.
    #[serde(default, skip_serializing_if = "Pacing::is_plain")]
    pub pacing: Pacing,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PartContent {
    /// Sums, for a scene whose view and method are settled. `rounds` is how often samples were added.
    Histogram { scene: String, rounds: u32 },
    /// Strips of a picture, or with a timing of a film's frames.
    Pixels {
        #[serde(rename = "sheet")]
        metadata: ImageMetadata,
        timing: Option<FrameTiming>,
    },
}

/// How many frames a film has, and how fast they are played.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct FrameTiming {
    pub frames: u32,
    /// Frames a second, as a fraction.
    pub rate: [u32; 2],
}

canonical!(FrameTiming { frames, rate } => "Timing { frames: %, rate: % }");

impl FrameTiming {
    /// Frames a second as a fraction in its lowest terms. 30000/1001 is known again.
    pub fn rate_of(fps: f64) -> [u32; 2] {
        let (above, below) = small_fraction(fps).unwrap_or(((fps * 1000.0).round() as i64, 1000));
        let [above, below] = [above, below].map(|number| number.max(1) as u32);
        [above, below].map(|number| number / dashu_int::ops::Gcd::gcd(above, below))
    }

    pub fn fps(self) -> f64 {
        f64::from(self.rate[0]) / f64::from(self.rate[1])
    }
}

/// One of the parts of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    /// From 1.
    pub(crate) number: u32,
    pub(crate) count: u32,
}

/// What the shards of a job share out.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Serialize,
    Deserialize,
    strum::EnumMessage,
    strum::IntoStaticStr,
    strum::VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ShardBy {
    /// Bands of the picture
    Tiles,
    /// The points of a sampling method
    Samples,
    /// The frames of a film
    Frames,
}

impl Shard {
    /// Part `number` of `count`, from 1. A job has at most 10,000.
    pub fn new(number: u32, count: u32) -> crate::base::error::Result<Self> {
        format!("{number}/{count}").parse().map_err(crate::base::error::Error::Usage)
    }

    fn is_sound(self) -> bool {
        self.count <= MAX_SHARDS && (1..=self.count).contains(&self.number)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers =
            text.split_once('/').map(|(number, count)| [number, count].map(|word| word.trim().parse()));
        match numbers {
            Some([Ok(number), Ok(count)]) if (Self { number, count }).is_sound() => {
                Ok(Self { number, count })
            }
            _ => Err(format!("expected I/N, such as 2/8, with I from 1 to N and N at most {MAX_SHARDS}")),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

impl PartHeader {
    /// For work that this program is about to do.
    pub fn new(device: Option<String>, content: PartContent) -> Self {
        Self {
            program: env!("CARGO_PKG_VERSION").to_owned(),
            device,
            content,
            origin: String::new(),
            shard: None,
            pacing: Pacing::default(),
        }
    }

    /// Whether the numbers are in the ranges that the rest of the program relies on.
    pub(super) fn is_sound(&self) -> bool {
        let is_content_sound = match &self.content {
            PartContent::Histogram { rounds, .. } => *rounds < u32::MAX,
            PartContent::Pixels { metadata: ImageMetadata { layout, .. }, timing } => {
                layout.size.iter().all(|side| (1..=MAX_SIDE).contains(side))
                    && (1..=4).contains(&layout.channels)
                    && timing.is_none_or(|timing| timing.frames > 0 && !timing.rate.contains(&0))
                    && timing.is_none_or(|timing| self.pacing.is_sound(timing.frames))
            }
        };
        is_content_sound && self.shard.is_none_or(|(shard, _)| shard.is_sound())
    }
}

/// What became of the points of some tiles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct WorkDone {
    #[serde(rename = "tally")]
    pub counts: SampleCounts,
    pub tiles: u64,
}

impl std::ops::Add for WorkDone {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { counts: self.counts + other.counts, tiles: self.tiles.saturating_add(other.tiles) }
    }
}

/// How far a job has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ProgressMark {
    /// The job's rows before this one are done. A film's rows are counted on from frame to frame.
    pub row: u64,
    pub work: WorkDone,
    /// In a checkpoint, where the work stands in the band that starts at `row`.
    pub pause: Option<TileProgress>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct TileProgress {
    /// The size of the band's tiles. Those that the mark's work counts are finished.
    pub tile: [u32; 2],
    /// How many slices of its samples the next tile has had.
    pub slices: u32,
}
