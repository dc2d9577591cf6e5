//! The source keeps to the layers of `docs/architecture.md`.

use std::collections::BTreeSet;
use std::path::Path;

/// A module imports only from the layers before its own.
const LAYERS: &[&[&str]] = &[
    &["base"],
    &["geometry", "formula"],
    &["scene"],
    &["picture", "mesh", "volume"],
    &["formats", "plan"],
    &["cpu", "gpu"],
    &["render"],
    &["viewer"],
    &["bench"],
    &["cli", "fuzzing"],
];

/// A file of `src`, without its comments.
struct Source {
    /// From `src`, with `/` between folders.
    path: String,
    code: String,
}

impl Source {
    fn new(path: &str, text: &str) -> Self {
        let lines: Vec<&str> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        Self { path: path.to_owned(), code: lines.join("\n") }
    }

    fn module(&self) -> &str {
        self.path.split(['/', '.']).next().unwrap()
    }

    /// The first name of each path that starts at the crate's root, by `crate::` or by enough of `super::`.
    fn imports(&self) -> BTreeSet<&str> {
        let depth = self.path.trim_end_matches("/mod.rs").split('/').count();
        // Within a module that is written out in the file, `super` leads one step less far.
        let inline = self.code.lines().find(|line| line.contains("mod ") && line.ends_with('{'));
        let outside_tests =
            &self.code[..inline.and_then(|line| self.code.find(line)).unwrap_or(self.code.len())];
        let to_root = "super::".repeat(depth);
        let paths = self.code.split("crate::").skip(1).chain(outside_tests.split(&to_root).skip(1));
        paths.flat_map(first_names).collect()
    }

    /// The modules that it may not import, and does. What the root re-exports counts as one.
    fn upward_imports(&self) -> Vec<&str> {
        let layer = |module: &str| LAYERS.iter().position(|layer| layer.contains(&module));
        let own = layer(self.module()).unwrap_or_else(|| panic!("{} is in no layer", self.path));
        let is_allowed =
            |module: &str| module == self.module() || layer(module).is_some_and(|theirs| theirs < own);
        self.imports().into_iter().filter(|module| !is_allowed(module)).collect()
    }

    /// Whether it spells a flag, such as `--size`.
    fn names_a_flag(&self) -> bool {
        let is_flag = |[before, one, two, after]: &[u8; 4]| {
            b" \"`".contains(before) && [*one, *two] == *b"--" && after.is_ascii_lowercase()
        };
        // Advice may quote another program's command, which has `IN` for the file.
        let ours = self.code.split('`').filter(|quoted| quoted.contains('\n') || !quoted.contains(" IN "));
        ours.collect::<Vec<_>>().join("`").as_bytes().array_windows().any(is_flag)
    }
}

/// `a` of `a::b…`, or `a` and `c` of `{a::{b}, c}…`.
fn first_names(path: &str) -> Vec<&str> {
    let name = |from: usize| {
        path[from..].trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
    };
    if !path.starts_with('{') {
        return vec![name(0)];
    }
    let (mut names, mut depth) = (Vec::new(), 0);
    for (at, symbol) in path.char_indices() {
        depth += i32::from(symbol == '{') - i32::from(symbol == '}');
        match (symbol, depth) {
            (_, 0) => break,
            ('{' | ',', 1) => names.push(name(at + 1)),
            _ => {}
        }
    }
    names.into_iter().filter(|name| !name.is_empty()).collect()
}

fn sources() -> Vec<Source> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut folders, mut sources) = (vec![root.clone()], Vec::new());
    while let Some(folder) = folders.pop() {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
            if path.is_dir() {
                folders.push(path);
            } else if name.ends_with(".rs") && name != "lib.rs" && name != "main.rs" {
                sources.push(Source::new(&name, &std::fs::read_to_string(path).unwrap()));
            }
        }
    }
    assert!(sources.len() > 300);
    sources
}

/// The files that have some trait, which must be some, all lie under one of `allowed`.
#[track_caller]
fn assert_only_in(allowed: &[&str], has: impl Fn(&Source) -> bool) {
    let found: Vec<String> = sources().into_iter().filter(has).map(|source| source.path).collect();
    let strays: Vec<_> =
        found.iter().filter(|path| !allowed.iter().any(|start| path.starts_with(start))).collect();
    assert!(!found.is_empty() && strays.is_empty(), "{strays:#?}");
}

#[test]
fn imports_run_one_way() {
    let sources = sources();
    let faults = sources.iter().map(|source| (&source.path, source.upward_imports()));
    let faults: Vec<_> = faults.filter(|(_, modules)| !modules.is_empty()).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn an_import_upwards_or_sideways_is_found_however_it_is_spelled() {
    let code = "use crate::{base::{error, words}, gpu};\n// crate::bench\nuse super::super::formats::text;\n\
                fn f() { crate::cli::main(); crate::Renderer::new(); crate::plan::x(); super::y() }";
    assert_eq!(Source::new("plan/x.rs", code).upward_imports(), ["Renderer", "cli", "formats", "gpu"]);
}

#[test]
fn the_manual_lists_the_same_layers() {
    let manual = include_str!("../../docs/architecture.md");
    let rows =
        manual.lines().filter_map(|line| line.strip_prefix("| `")?.split(" |").next()).take(LAYERS.len());
    let listed: Vec<Vec<&str>> =
        rows.map(|row| row.split(", ").map(|name| name.trim_matches('`')).collect()).collect();
    assert_eq!(listed, LAYERS);
}

/// The benchmarks time each backend in turn, and choose none for anybody.
#[test]
fn only_render_chooses_a_backend() {
    assert_only_in(&["render/", "bench/"], |source| {
        ["Engine::Gpu", "Engine::Cpu"].iter().any(|it| source.code.contains(it))
    });
}

/// The benchmarks run commands, and the window copies one to the clipboard.
#[test]
fn the_core_knows_no_flags() {
    assert_only_in(&["cli/"], |source| source.code.contains("clap"));
    assert_only_in(&["cli/", "bench/", "viewer/files/command.rs", "viewer/tests.rs"], Source::names_a_flag);
}

/// The guard knows only what is opened through it. The others look at a file's kind, or read their own files.
#[test]
fn inputs_are_opened_through_the_guard() {
    let others = [
        "formats/filesystem/",
        "formats/detect.rs",
        "gpu/runtime/pipeline_cache.rs",
        "bench/",
        "cli/interrupt.rs",
        "viewer/tests.rs",
        "formula/variations/tests/rows.rs",
    ];
    assert_only_in(&others, |source| {
        let outside_tests = source.code.split("#[cfg(test)]\nmod tests {").next().unwrap();
        // Not `SceneFile::open` and its like.
        let opens = outside_tests.split("File::open(").collect::<Vec<_>>();
        let is_bare = |before: &&str| !before.ends_with(char::is_alphabetic);
        opens[..opens.len() - 1].iter().any(is_bare)
            || ["fs::read(", "fs::read_to_string(", "image::open("]
                .iter()
                .any(|call| outside_tests.contains(call))
    });
}

/// Windows denies each of these at times when Linux does not, and Wine does not always show it.
#[test]
fn files_are_renamed_locked_and_synced_in_one_place() {
    let calls = ["fs::rename", ".persist(", ".try_lock() {", ".sync_all(", ".sync_data(", ".append(true)"];
    assert_only_in(&["formats/filesystem/"], |source| {
        source.code.contains("fs::") && calls.iter().any(|call| source.code.contains(call))
    });
}
