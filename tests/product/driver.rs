//! What Mesa's software driver makes of the kernels.

use std::process::Stdio;

use crate::support::{Folder, Run};

/// The most stretches of code from no file that a job is seen to have. The software driver adds one
/// each time that it compiles a kernel.
fn compiled_by_driver(folder: &Folder, job: &str) -> usize {
    let mut child = folder.command(&format!("{job} --backend gpu")).stderr(Stdio::piped()).spawn().unwrap();
    let (maps, mut most) = (format!("/proc/{}/maps", child.id()), 0);
    while child.try_wait().unwrap().is_none() {
        let is_compiled = |line: &&str| line.contains(" r-xp ") && line.split_whitespace().count() == 5;
        most =
            most.max(std::fs::read_to_string(&maps).unwrap_or_default().lines().filter(is_compiled).count());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    let run: Run = child.wait_with_output().unwrap().into();
    assert!(run.status == Some(0) && (most > 0 || !run.stderr.contains("llvmpipe")), "{job}: {run:?}");
    most
}

#[test]
fn no_kernel_is_compiled_again_at_each_dispatch() {
    let folder = Folder::new();
    // Maps that are dear enough for either tuning to pool their walkers.
    let map =
        |name: &str| format!("[[map]]\nvariations = {{ {name} = 0.5, swirl = 0.1 }}\ntransitions = [1, 2]\n");
    let maps = ["julian", "ngon", "cpow", "power", "disc", "heart", "ex", "escher", "flux"].map(map).concat();
    folder.write("pooled.toml", format!("render = {{ orbit_length = 1000 }}\n{maps}"));
    let tiled = [
        "fern --method chaos",
        "fern --method stratified",
        "dragon --method escape",
        "dragon --method lookahead",
        "flame",
        "pooled.toml",
        "fern-3d",
    ]
    .map(|scene| format!("render {scene} --size 320 --tile 64 --samples 4 -o out.png"));
    let others = [
        "render fern-3d -o out.nrrd",
        "warp spheres --detail 64 --split 0.4,0.6,0.5 --method chaos -o out.nrrd",
    ];
    for job in tiled.iter().map(String::as_str).chain(others) {
        // A flame has the most kernels, 5, and each of these jobs has dozens of dispatches.
        let compiled = compiled_by_driver(&folder, job);
        assert!(compiled <= 8, "{job}: {compiled}");
    }
}
