//! The command line that makes the picture in the window.
//!
//! Where flags can say all that differs from the file, it names the file. Otherwise the scene
//! goes with the command, for the shell to feed to it.

use std::fmt::Display;
use std::path::Path;

use egui::os::OperatingSystem;

use super::shell::Shell;
use super::{ExportJob, Origin, WarpInput};
use crate::base::error::{Error, Result};
use crate::formats::flame::UnknownVariations;
use crate::scene::Scene;
use crate::scene::warp::WarpSettings;
use crate::viewer::session::Session;

/// Its words, not yet quoted.
#[derive(Default)]
struct CommandLine(Vec<String>);

fn listed(values: impl IntoIterator<Item = impl Display>, between: &str) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(between)
}

fn named(value: &(impl Copy + Into<&'static str>)) -> String {
    (*value).into().to_owned()
}

impl CommandLine {
    fn word(&mut self, word: impl Display) {
        self.0.push(word.to_string());
    }

    /// A file by its full name, so that the command works in any folder.
    fn path(&mut self, path: &Path) {
        let full = std::path::absolute(path).ok().filter(|_| path.exists());
        // A backslash at its end would escape the closing quote.
        self.word(full.as_deref().map_or(path, |full| full.components().as_path()).display());
    }

    fn flag(&mut self, name: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            self.word(format_args!("--{name}"));
            self.word(value);
        }
    }

    /// Adds a flag where the wanted value is not the one that `base` has, and gives it to `base`.
    fn replace<T: Clone + PartialEq>(
        &mut self,
        name: &str,
        base: &mut Option<T>,
        wanted: &Option<T>,
        text: impl Fn(&T) -> String,
    ) {
        if wanted.is_some() && wanted != base {
            self.flag(name, wanted.as_ref().map(text));
            base.clone_from(wanted);
        }
    }

    fn camera(&mut self, base: &mut Scene, wanted: &Scene) {
        if wanted.is_projected() && base.render.orbit_length.is_some() {
            // As any flag of the camera does to a flame.
            base.start_projecting();
        }
        let (base, wanted) = (&mut base.camera, &wanted.camera);
        self.replace("yaw", &mut base.yaw, &wanted.yaw, f64::to_string);
        self.replace("pitch", &mut base.pitch, &wanted.pitch, f64::to_string);
        self.replace("zoom", &mut base.zoom, &wanted.zoom, f64::to_string);
        self.replace("fov", &mut base.fov, &wanted.fov, f64::to_string);
        self.replace("up", &mut base.up, &wanted.up, named);
        self.replace("cut", &mut base.cut, &wanted.cut, |normal| listed(normal, ","));
        self.replace("cut-at", &mut base.cut_at, &wanted.cut_at, f64::to_string);
        self.replace("solidity", &mut base.solidity, &wanted.solidity, f64::to_string);
    }

    fn picture(&mut self, base: &mut Scene, wanted: &Scene) {
        macro_rules! replace {
            ($($table:ident.$key:ident: $text:expr),+ $(,)?) => {$(
                self.replace(&stringify!($key).replace('_', "-"), &mut base.$table.$key, &wanted.$table.$key, $text);
            )+};
        }
        replace! {
            render.size: |size| listed(size, "x"),
            view.center: |center| listed(center, ","),
            view.span: ToString::to_string,
            view.rotate: f64::to_string,
            render.method: named,
            render.samples: f64::to_string,
            render.coloring: named,
            render.tau: u32::to_string,
            render.escape_time: named,
            render.stage: u32::to_string,
            color.background: ToString::to_string,
            tone.exposure: f64::to_string,
            tone.gamma: f64::to_string,
        }
        if let Some(name) = wanted.color.palette.as_ref().and_then(|palette| palette.name()) {
            self.replace("palette", &mut base.color.palette, &wanted.color.palette, |_| name.to_owned());
        }
        self.camera(base, wanted);
    }

    /// Names a scene's file and entry, and returns the scene that they give.
    fn origin(&mut self, origin: &Origin) -> Option<Scene> {
        self.path(Some(&origin.path).filter(|path| path.as_os_str() != "-")?);
        self.flag("index", (origin.index > 0).then_some(origin.index + 1));
        self.flag("dialect", origin.options.reading.dialect.map(<&str>::from));
        if origin.options.reading.unknown == UnknownVariations::Skip {
            self.word("--skip-unknown");
        }
        origin.entries()[origin.index].scene.as_ref().ok().cloned()
    }

    /// Says a grid in flags, and returns the table that they give.
    fn grid(&mut self, wanted: &WarpSettings) -> WarpSettings {
        let mut base = WarpSettings::default();
        self.replace("split", &mut base.split, &wanted.split, |cuts| listed(cuts, ","));
        self.replace("grid", &mut base.grid, &wanted.grid, |counts| listed(counts, "x"));
        self.replace("overlap", &mut base.overlap, &wanted.overlap, f64::to_string);
        self.replace("jitter", &mut base.jitter, &wanted.jitter, f64::to_string);
        self.replace("seed", &mut base.seed, &wanted.seed, u64::to_string);
        self.replace("strength", &mut base.strength, &wanted.strength, f64::to_string);
        for (indices, place) in wanted.nodes.iter().flatten().map(|node| node.split_at(node.len() / 2)) {
            self.flag("node", Some(format!("{}={}", listed(indices, ","), listed(place, ","))));
        }
        if wanted.inverse == Some(true) {
            self.word("--inverse");
        }
        WarpSettings { nodes: wanted.nodes.clone(), inverse: wanted.inverse, ..base }
    }
}

/// What follows `frond render`, if flags can say it all.
fn attractor_in_flags(origin: Option<&Origin>, scene: &Scene) -> Option<CommandLine> {
    let mut line = CommandLine::default();
    let mut base = line.origin(origin?)?;
    line.picture(&mut base, scene);
    (base == *scene).then_some(line)
}

/// What says the target system to `frond warp`, if flags can say it all.
fn target_in_flags(origin: Option<&Origin>, scene: &Scene) -> Option<CommandLine> {
    let mut line = CommandLine::default();
    let mut base = if scene.warp.has_grid() {
        Scene { warp: line.grid(&scene.warp), name: scene.name.clone(), ..Scene::default() }
    } else {
        line.word("--to");
        line.origin(origin?)?
    };
    line.camera(&mut base, scene);
    (base == *scene).then_some(line)
}

fn warp_head(line: &mut CommandLine, session: &Session, warp_input: &WarpInput) -> Result<()> {
    let missing = || Error::Usage("this picture exists only in the window; open a photograph first".into());
    line.word("warp");
    line.path(warp_input.path.as_deref().ok_or_else(missing)?);
    if let Some((from, _)) = &warp_input.from {
        line.word("--from");
        line.path(from);
    }
    line.flag("size", (warp_input.dimensions() == 3).then(|| listed(ExportJob::usual_size(session), "x")));
    line.flag("edge", warp_input.edge.map(|percent| format!("{percent}%")));
    line.flag("method", session.passes.map(|_| "refine"));
    line.flag("passes", session.passes);
    Ok(())
}

pub(in crate::viewer) fn command_line(session: &Session, system: OperatingSystem) -> Result<String> {
    let (scene, origin, mut line) =
        (session.as_shown(), session.origin.as_ref(), CommandLine(vec!["frond".into()]));
    scene.validate()?;
    let (flags, from_stdin) = match &session.warp_input {
        Some(warp_input) => {
            warp_head(&mut line, session, warp_input)?;
            (target_in_flags(origin, &scene), &["--to", "-"][..])
        }
        None => {
            line.word("render");
            (attractor_in_flags(origin, &scene), &["-"][..])
        }
    };
    let output = format!("{}.png", session.stem());
    let output = if session.reads(Path::new(&output)) { format!("{}-2.png", session.stem()) } else { output };
    let input = flags.is_none().then(|| scene.to_toml()).transpose()?;
    match flags {
        Some(flags) => line.0.extend(flags.0),
        None => from_stdin.iter().for_each(|word| line.word(word)),
    }
    line.word("-o");
    line.word(output);
    Shell::of(system).command(&line.0, input.as_deref())
}
