//! Colour stealing: attractors that do not fill the square.

use super::pictures::{PositionMap, folder_with};
use super::systems::System;
use crate::reference::multilinear::Multilinear;
use crate::support::{BACKENDS, Folder};

/// The pixels that a painted attractor covers.
fn painted(folder: &Folder, name: &str, view: &str, backend: &str) -> Vec<bool> {
    let map = PositionMap::of(folder, &format!("--to {name} {view} --backend {backend}"));
    map.positions.iter().map(|position| position[0].is_finite()).collect()
}

/// The pixels that `render` hits in the same view.
fn hit(folder: &Folder, name: &str, view: &str) -> Vec<bool> {
    let flags = format!("{name} {view} --size 96x96 --method chaos --samples 200 --backend cpu");
    folder.render_array(&flags).values.iter().map(|&share| share > 0.0).collect()
}

fn count(these: &[bool], but_not: &[bool]) -> usize {
    these.iter().zip(but_not).filter(|&(&this, &that)| this && !that).count()
}

#[test]
fn an_affine_attractor_has_no_holes_and_little_more() {
    let folder = folder_with(96, 96);
    for (name, view) in
        [("fern", "--center 0.2,5 --span 11"), ("sierpinski", "--center 0.5,0.43 --span 1.07")]
    {
        let hit = hit(&folder, name, view);
        for backend in BACKENDS {
            let painted = painted(&folder, name, view, backend);
            let total = hit.iter().filter(|&&hit| hit).count();
            assert_eq!(count(&hit, &painted), 0, "{name}, {backend}");
            assert!(
                total > 1000 && count(&painted, &hit) * 5 < total,
                "{name}, {backend}: {} of {total}",
                count(&painted, &hit)
            );
        }
    }
}

#[test]
fn a_non_linear_attractor_is_painted_by_the_chaos_game() {
    let folder = folder_with(96, 96);
    let hit = hit(&folder, "rao-quadratic", "--center 150,150 --span 320");
    for backend in BACKENDS {
        let painted = painted(&folder, "rao-quadratic", "--center 150,150 --span 320", backend);
        let total = hit.iter().filter(|&&hit| hit).count();
        assert!(total > 1000 && (count(&hit, &painted) + count(&painted, &hit)) * 20 < total, "{backend}");
    }
    folder.fails(
        "warp in.png --to rao-quadratic --method per-pixel -o out.png",
        1,
        &["formulas", "--method chaos"],
    );
}

#[test]
fn overlapping_pieces_take_their_top_address() {
    // Squares of ratio 0.6 that fill only the lower left quarter, so no orbit of inverses finds them.
    let (folder, from, whole) = (folder_with(128, 128), System::split(0.5, 0.5), System::overlapping(0.6));
    let map = |square: &Multilinear<2>| {
        let [x, y] = square.corners()[0];
        format!("[[map]]\naffine = [0.6, 0, 0, 0.6, {}, {}]\n", x / 2.0, y / 2.0)
    };
    folder.write("quarter.toml", whole.reference.maps.iter().map(map).collect::<String>());
    for backend in BACKENDS {
        // The chaos game meets the top address of some point of each pixel, most of the time.
        for (method, tolerance, allowed) in [("auto", 0.5, 0.005), ("chaos --samples 300", 16.0, 0.05)] {
            let map = PositionMap::of(
                &folder,
                &format!("--from 0.5 --to quarter.toml --method {method} --backend {backend}"),
            );
            let share = map.share_failing(|[x, y], position| match x.max(y) {
                ..0.5 => map.distance(position, whole.source(&from, [2.0 * x, 2.0 * y])) <= tolerance,
                0.51.. => position[0].is_nan(),
                _ => true,
            });
            assert!(share <= allowed, "{method}, {backend}: {share}");
        }
    }
}

#[test]
fn off_the_attractor_is_transparent_or_the_background() {
    let folder = folder_with(40, 40);
    for (flag, corner) in [("", [0; 4]), ("--background '#102030'", [16, 32, 48, 255])] {
        folder.ok(&format!("warp in.png --to dragon {flag} -o out.png"));
        assert_eq!(folder.image("out.png").to_rgba8().get_pixel(0, 0).0, corner);
    }
    assert!(folder.ok("warp in.png --to fern --center 100,100 -o out.png").stderr.contains("blank"));
}
