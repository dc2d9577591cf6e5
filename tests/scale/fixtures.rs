//! Histograms and shards that users stored with earlier releases.

use super::{frames, mean_level, still};
use crate::support::{Folder, difference, fixture, quoted};

#[test]
fn the_first_histogram_and_shards_still_open() {
    let (folder, fixture) = (Folder::new(), |name: &str| quoted(&fixture(name)));
    let shares = folder.render_array(&fixture("sierpinski.hist"));
    // The triangle's three halves have a third of the mass each, and the top right quarter has none.
    let mass = |right: bool, top: bool| -> f64 {
        shares.cells().filter(|(x, y, _)| (*x >= 8, *y < 8) == (right, top)).map(|(.., share)| share).sum()
    };
    assert!(
        [(false, false), (true, false), (false, true)]
            .iter()
            .all(|&(right, top)| (mass(right, top) - 1.0 / 3.0).abs() < 0.01)
    );
    assert_eq!((&shares.shape[..], mass(true, true)), (&[16, 16][..], 0.0));
    let parts = format!("{} {}", fixture("sierpinski-1.shard"), fixture("sierpinski-2.shard"));
    folder.ok(&format!("merge {parts} -o merged.npy"));
    assert_eq!(folder.array("merged.npy"), shares);

    let picture = still(&folder, &format!("render {}", fixture("sierpinski.hist")));
    let film = frames(&folder, &format!("merge {}", fixture("film.shard")));
    assert!(film.len() == 2 && difference(&film[0], &picture) < 0.5 * difference(&film[1], &picture));
}

/// The jobs whose two shards lie in `fixtures/shards-1`, each with a change that makes it another job.
/// Between them they have every part of a job's identity.
#[rustfmt::skip]
const SHARDED: [(&str, &str, &str); 11] = [
    ("render", "render flame --size 16 --samples 2000", "--seed 1"),
    ("tiles", "render dragon --size 8x70 --samples 2000 --shard-by tiles", "--rotate 1"),
    ("warp", "warp one.png --grid 3x2 --jitter 0.5 --then masked --mask two.png --region 0,0,1,0.9 --size 8x70",
        "--inverse"),
    ("stealing", "warp one.png --to fern --background black --filter nearest --size 20x70", "--span 9"),
    ("keyframes", "animate moving.toml --size 16 --samples 2000 --frames 2", "--motion-blur 0.5"),
    ("morph", "animate sierpinski fern --size 16 --samples 2000 --frames 4 --loop", "--ease linear"),
    ("flight", "animate sierpinski --zoom-to 1e-60 --size 16 --samples 2000 --frames 2", "--zoom-to 1e-61"),
    ("turntable", "animate tetrahedron --size 16 --samples 2000 --frames 2 --up z", "--fov 20"),
    ("still", "animate one.png --split 0.4,0.6 --frames 2", "--inverse"),
    ("footage", "warp one.png two.png --key split=0.5,0.5:0.3,0.7", "--strength 0.9"),
    ("cube", "warp one.png two.png --cube --split 0.4,0.6,0.3", "--inverse"),
];

#[test]
fn shards_of_format_1_merge_alone_and_with_new_ones_but_not_with_another_job_s() {
    let folder = Folder::new();
    for file in fixture("shards-1").read_dir().unwrap().map(Result::unwrap) {
        folder.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
    }
    for (name, job, change) in SHARDED {
        let is_film = job.starts_with("animate") || job.starts_with("warp one.png two.png");
        let pictures =
            |command: &str| if is_film { frames(&folder, command) } else { vec![still(&folder, command)] };
        folder.ok(&format!("{job} --backend cpu --shard 2/2 -o new.shard"));
        let whole = pictures(&format!("{} --backend cpu", job.replace("--shard-by tiles", "")));
        for second in [format!("{name}-2.shard"), "new.shard".into()] {
            let merged = pictures(&format!("merge {name}-1.shard {second}"));
            assert_eq!(merged.len(), whole.len(), "{name}");
            for (merged, whole) in merged.iter().zip(&whole) {
                assert!(mean_level(whole) > 1.0 && difference(merged, whole) < 1.0, "{name} with {second}");
            }
        }
        folder.ok(&format!("{job} {change} --backend cpu --shard 2/2 -o other.shard"));
        folder.fails(
            &format!("merge {name}-1.shard other.shard -o never.png"),
            1,
            &["belongs to another job"],
        );
    }
}
