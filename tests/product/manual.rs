//! The manual's commands run, and its links lead somewhere.

use std::path::{Path, PathBuf};

use crate::support::Folder;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn pages() -> Vec<(PathBuf, String)> {
    let docs = root().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages =
        docs.filter(|path| path.extension().is_some_and(|it| it == "md")).chain([root().join("README.md")]);
    pages.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

/// The command with a small picture in place of a large one.
fn quick(command: &str) -> String {
    let mut words = shlex::split(command).unwrap();
    if let Some(at) = words.iter().position(|word| word == "--size") {
        words[at + 1] = if words[0] == "pack" { "512" } else { "64x48" }.into();
    } else if ["render", "animate"].contains(&words[0].as_str()) && !words[1].ends_with(".hist") {
        words.extend(["--size".into(), "64x48".into()]);
    }
    shlex::try_join(words.iter().map(String::as_str)).unwrap()
}

/// Commands are the lines of `sh` blocks. A `toml` block is saved under the last name of a scene file
/// in the paragraph before it.
#[test]
fn every_command_runs() {
    let mut commands = 0;
    for (_, text) in pages() {
        let folder = Folder::new();
        super::write_photos(&folder);
        let parts: Vec<&str> = text.split("```").collect();
        for (prose, block) in parts.chunks_exact(2).map(|pair| (pair[0], pair[1].replace("\\\n", " "))) {
            let paragraph = prose.trim_end().rsplit("\n\n").next().unwrap();
            let name = paragraph.rsplit('`').find(|word| word.ends_with(".toml") && !word.contains(' '));
            if let (Some(scene), Some(name)) = (block.strip_prefix("toml\n"), name) {
                folder.write(name, scene);
            }
            for command in block
                .strip_prefix("sh\n")
                .unwrap_or_default()
                .lines()
                .filter_map(|line| line.strip_prefix("frond "))
            {
                let run = folder.ok(&quick(command));
                assert!(!run.stderr.contains("blank"), "frond {command}: {}", run.stderr);
                commands += 1;
            }
        }
    }
    assert!(commands > 40, "{commands}");
}

#[test]
fn every_link_leads_to_a_file() {
    for (page, text) in pages() {
        let targets = text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.is_empty() && !target.starts_with("https://")) {
            assert!(page.with_file_name(target).exists(), "{page:?} links to {target}");
        }
    }
}

#[test]
fn the_table_of_algorithms_names_real_shaders_and_tests() {
    let text = std::fs::read_to_string(root().join("docs/papers.md")).unwrap();
    for (ending, folder) in [(".wgsl", "shaders"), (".rs", "tests")] {
        let names: Vec<&str> = text.split('`').filter(|word| word.ends_with(ending)).collect();
        assert!(names.len() > 15);
        names.iter().for_each(|name| assert!(root().join(folder).join(name).is_file(), "{name}"));
    }
}
