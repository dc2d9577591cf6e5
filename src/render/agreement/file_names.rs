//! Each pass has one name in `src/cpu`, `src/gpu` and `shaders`.

use std::collections::BTreeSet;
use std::path::Path;

const CPU: &str = "src/cpu";
const GPU: &str = "src/gpu";
const SHADERS: &str = "shaders";

/// Folders and files, at any depth, that hold no pass: plumbing, includes, tests, and other layers' shaders.
const SET_APART: [&str; 7] = ["runtime", "shared", "testing", "tests", "progressive", "viewer", "bench"];

/// The names that are not in all three trees, each with the trees that have it.
const ONE_SIDED: [(&str, &[&str]); 3] = [
    // It starts the pass of a plan's method, and has no kernel of its own.
    ("method", &[CPU, GPU]),
    // For a mesh that stays on the device. The CPU moves vertices with `warp/per_pixel`.
    ("solid/vertices", &[GPU, SHADERS]),
    // Chains run into each other, so the algorithm is serial.
    ("warp/chaining", &[CPU]),
];

/// The files and folders of a tree, without their extensions. A `mod` file is part of its folder.
fn names_in(folder: &Path, prefix: &str) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let stem = path.file_stem().unwrap().to_str().unwrap();
        if stem == "mod" || stem.starts_with('.') || SET_APART.contains(&stem) {
            continue;
        }
        names.insert(format!("{prefix}{stem}"));
        if path.is_dir() {
            names.extend(names_in(&path, &format!("{prefix}{stem}/")));
        }
    }
    names
}

#[test]
fn every_pass_has_the_same_name_in_all_three_trees() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let [cpu, gpu, mut shaders] = [CPU, GPU, SHADERS].map(|tree| names_in(&root.join(tree), ""));
    // A pass that is one file of Rust may be a folder of WGSL.
    let is_one_file = |pass: &str| root.join(GPU).join(format!("{pass}.rs")).is_file();
    shaders.retain(|name| !name.rsplit_once('/').is_some_and(|(folder, _)| is_one_file(folder)));

    let trees = [(CPU, cpu), (GPU, gpu), (SHADERS, shaders)];
    let all: BTreeSet<&str> = trees.iter().flat_map(|(_, names)| names).map(String::as_str).collect();
    assert!(all.len() > 20, "only found {all:?}");
    let trees_with = |name: &str| -> Vec<&str> {
        trees.iter().filter(|(_, names)| names.contains(name)).map(|(tree, _)| *tree).collect()
    };
    let mut found: Vec<_> = all.into_iter().map(|name| (name, trees_with(name))).collect();
    found.retain(|(_, homes)| homes.len() < trees.len());
    assert_eq!(found, ONE_SIDED.map(|(name, homes)| (name, homes.to_vec())));
}
