//! Morphs start and end on their inputs, and turn maps on the way.

use super::{difference, folder_with_flame, frames, still};
use crate::support::Folder;

#[test]
fn a_morph_starts_and_ends_on_its_inputs() {
    let folder = folder_with_flame();
    let flags = "--size 32 --samples 200 --palette ice --backend cpu";
    for [from, to] in [
        ["fern", "dragon"],
        ["rao-quadratic", "sierpinski"],
        ["flame.toml", "koch"],
        ["tetrahedron", "sponge"],
    ] {
        // One histogram's filters serve a whole film.
        let flags = format!("{flags} --oversample 1 --filter 0 --estimator-radius 0");
        let film = frames(&folder, &format!("animate {from} {to} --frames 3 {flags}"));
        let ends = [from, to].map(|input| still(&folder, &format!("render {input} {flags}")));
        let apart = difference(&ends[0], &ends[1]);
        for (frame, end) in [&film[0], &film[2]].into_iter().zip(&ends) {
            let miss = difference(frame, end);
            assert!(
                miss < 0.2 * apart && difference(&film[1], end) > 2.0 * miss,
                "{from} to {to}: {miss} of {apart}"
            );
        }
    }
    folder.fails("animate fern sponge -o a.gif", 1, &["2D", "3D"]);
}

#[test]
fn maps_turn_and_do_not_collapse() {
    let folder = Folder::new();
    // Halfway between these ends, blended coefficients would leave three points.
    let triangle = |[a, b, c, d]: [f64; 4]| {
        [(0, 0), (1, 0), (0, 1)].map(|(e, f)| format!("{a} {b} {c} {d} {e} {f}\n")).concat()
    };
    folder.write("from.txt", triangle([0.5, 0.0, 0.0, 0.5]));
    folder.write("quarter.txt", triangle([0.0, -0.5, 0.5, 0.0]));
    folder.write("to.txt", triangle([-0.5, 0.0, 0.0, -0.5]));
    let flags = "--size 48 --center 0.5,0.5 --span 4 --method escape --backend cpu";
    let film = frames(&folder, &format!("animate from.txt to.txt --frames 3 {flags}"));
    let turned = still(&folder, &format!("render quarter.txt {flags}"));
    assert!(difference(&film[1], &turned) < 0.1 * difference(&film[0], &turned));
}

#[test]
fn kernels_are_compiled_once_however_long_the_film() {
    let folder = folder_with_flame();
    for motion in ["flame.toml --key map.1.variations.spherical=0.1:0.5", "fern dragon"] {
        let kernels = [3, 7].map(|frames| {
            let said = folder
                .ok(&format!(
                    "animate {motion} --frames {frames} --size 16 --samples 1 --backend gpu -o a.png"
                ))
                .stderr;
            said.split(" kernel").next().unwrap().rsplit(' ').next().unwrap().parse::<u32>().unwrap()
        });
        assert!(kernels[0] > 0 && kernels[0] == kernels[1], "{motion}: {kernels:?}");
    }
}

#[test]
fn counts_of_one_are_singular() {
    let folder = folder_with_flame();
    let job = "animate fern --frames 1 --size 16 --samples 1 --backend cpu --threads 1";
    let said = folder.ok(&format!("{job} --shard 1/1 -o all.shard")).stderr;
    assert!(said.contains("(1 thread)") && said.contains(" 1 frame of"), "{said}");
    assert!(folder.ok("merge all.shard -o a.png").stderr.contains(" 1 shard,"));
}
