//! The flags that say which transformation is meant, for pictures and solids alike.

use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result};
use crate::cli::Console;
use crate::cli::options::{EntryArgs, parse_number, parse_point};
use crate::formats::entry::EntryChoice;
use crate::formats::source::SceneFile;
use crate::geometry::Decimal;
use crate::plan::warp::{WarpChain, WarpStep};
use crate::scene::Scene;
use crate::scene::warp::WarpSettings;

/// Numbers with commas between them.
#[derive(Clone, Debug)]
struct NumberList(Vec<f64>);

fn parse_numbers(text: &str) -> Result<NumberList, String> {
    let numbers: Result<_, _> = text.split([',', '=', ':']).map(parse_number).collect();
    numbers.map(NumberList).map_err(|_| "expected numbers with commas between them".into())
}

#[derive(Clone, Debug)]
struct CellCounts(Vec<u32>);

fn parse_counts(text: &str) -> Result<CellCounts, String> {
    let counts: Result<_, _> = text.split(['x', 'X', '×', ',']).map(|count| count.trim().parse()).collect();
    counts.map(CellCounts).map_err(|_| "expected the cells along each axis, such as 3x2".into())
}

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Transformation")]
pub(crate) struct SystemArgs {
    /// The grid family: the centre moves to this point of the unit square or cube
    #[arg(long, value_name = "A,B[,C]", value_parser = parse_numbers, allow_hyphen_values = true)]
    split: Option<NumberList>,
    /// A grid of this many cells, whose nodes --node and --jitter move
    #[arg(long, value_name = "NxM", value_parser = parse_counts)]
    grid: Option<CellCounts>,
    /// Move the node in column I and row J, from 0 at the bottom left, to X,Y; may be repeated
    #[arg(long, value_name = "I,J=X,Y", value_parser = parse_numbers)]
    node: Vec<NumberList>,
    /// Move every node at random, by an amount from 0 to 1
    #[arg(long, value_name = "AMOUNT", value_parser = parse_number)]
    jitter: Option<f64>,
    /// Overlapping maps of this ratio, from 0.5 to 0.95; --split then places their masks' lines
    #[arg(long, value_name = "RATIO", value_parser = parse_number)]
    overlap: Option<f64>,
    /// The source system [default: a plain tiling with as many maps as the target]
    #[arg(long, value_name = "SYSTEM")]
    from: Option<PathBuf>,
    /// The target system, whose masks give each pixel its address. A SYSTEM is a file, a preset
    /// (subtle, strong, bilinear, masked, rings, fern, …) or a split such as 0.4,0.6
    #[arg(long, visible_alias = "preset", value_name = "SYSTEM")]
    to: Option<PathBuf>,
    #[command(flatten)]
    entry: EntryArgs,
    /// Another transformation after it, with no second resampling; may be repeated
    #[arg(long, value_name = "SYSTEM")]
    then: Vec<PathBuf>,
    /// Exchange the systems, which undoes a homeomorphism
    #[arg(long)]
    inverse: bool,
    /// How much of the effect there is, from 0 to 1 [default: 1]
    #[arg(long, value_name = "S", value_parser = parse_number, allow_hyphen_values = true)]
    strength: Option<f64>,
    /// Transform only this part of the unit square
    #[arg(long, value_name = "LEFT,BOTTOM,RIGHT,TOP", value_parser = parse_numbers, allow_hyphen_values = true)]
    region: Option<NumberList>,
    /// The middle of the view of the target attractor [default: the file's, or a fit]
    #[arg(long, alias = "centre", value_name = "X,Y", value_parser = parse_point, allow_hyphen_values = true)]
    center: Option<[Decimal; 2]>,
    /// Units across that view [default: the file's, or a fit]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    span: Option<Decimal>,
    /// The seed of --jitter and of the chaos game [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
}

/// The scene was sound before, so any fault lies with a flag.
fn checked(scene: Scene) -> Result<Scene> {
    scene.validate().map(|()| scene).map_err(Error::into_usage)
}

pub(crate) fn open_system(name: &Path, choice: &EntryChoice, console: &Console) -> Result<Scene> {
    if let Some(NumberList(split)) =
        name.to_str().filter(|_| !name.exists()).and_then(|text| parse_numbers(text).ok())
    {
        return checked(Scene {
            warp: WarpSettings { split: Some(split), ..WarpSettings::default() },
            ..Scene::default()
        });
    }
    let source = SceneFile::open(name)?;
    let mut scene = source.scene(source.find(choice)?, console)?;
    scene.name = scene.name.filter(|_| source.entries.len() > 1).or(Some(source.label));
    Ok(scene)
}

impl SystemArgs {
    pub fn between(from: Option<PathBuf>, to: Option<PathBuf>, inverse: bool) -> Self {
        Self { from, to, inverse, ..Self::default() }
    }

    /// Whether a split is given, of the square and not of the cube.
    pub fn splits_square(&self) -> bool {
        self.split.as_ref().is_some_and(|NumberList(split)| split.len() == 2)
    }

    /// With `is_wanted`, the split that changes nothing where no flag names a target.
    pub fn or_plain(mut self, is_wanted: bool) -> Self {
        if is_wanted && self.to.is_none() && self.split.is_none() {
            self.split = Some(NumberList(vec![0.5; 2]));
        }
        self
    }

    /// The files that the flags name.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.from.iter().chain(&self.to).chain(&self.then)
    }

    /// `default` is the preset to take when no flag names a transformation.
    pub fn warp_chain(&self, default: Option<&str>, console: &Console) -> Result<WarpChain> {
        let is_new_grid = self.split.is_some() || self.grid.is_some() || self.overlap.is_some();
        let has_grid = is_new_grid || !self.node.is_empty() || self.jitter.is_some();
        let mut to = match (&self.to, default) {
            (Some(name), _) => open_system(name, &self.entry.choice(), console)?,
            (None, Some(preset)) if !is_new_grid => Scene::preset(preset)?,
            _ if has_grid => Scene::default(),
            _ => {
                let cause = "say which transformation, such as --split 0.4,0.6, --preset subtle or --to fern";
                return Err(Error::Usage(cause.into()));
            }
        };
        if has_grid && !to.maps.is_empty() && !to.warp.has_grid() {
            return Err(Error::Usage(
                "--to and the flags for a grid both give a target; keep one, or use --then".into(),
            ));
        }
        let numbers = |given: &Option<NumberList>| given.clone().map(|numbers| numbers.0);
        let warp = &mut to.warp;
        warp.split = numbers(&self.split).or(warp.split.take());
        warp.grid = self.grid.clone().map(|counts| counts.0).or(warp.grid.take());
        self.node.iter().for_each(|node| warp.nodes.get_or_insert_default().push(node.0.clone()));
        (warp.jitter, warp.overlap) = (self.jitter.or(warp.jitter), self.overlap.or(warp.overlap));
        warp.seed = self.seed.filter(|_| warp.jitter.is_some()).or(warp.seed);
        to.view.center = self.center.clone().or(to.view.center);
        to.view.span = self.span.clone().or(to.view.span);

        let from =
            self.from.as_ref().map(|name| open_system(name, &EntryChoice::First, console)).transpose()?;
        let mut steps = vec![WarpStep { from, to: checked(to)? }];
        for name in &self.then {
            steps.push(WarpStep { from: None, to: open_system(name, &EntryChoice::First, console)? });
        }
        let (strength, region) = (self.strength, numbers(&self.region));
        checked(Scene {
            warp: WarpSettings { strength, region: region.clone(), ..WarpSettings::default() },
            ..Scene::default()
        })?;
        Ok(WarpChain { steps, inverse: self.inverse, strength, region })
    }
}
