//! Shards, and merging them.

use super::{assert_same, folder_with_flame};
use crate::support::{BACKENDS, Folder};

#[test]
fn merged_shards_are_the_bytes_of_one_run() {
    let folder = folder_with_flame();
    for backend in BACKENDS {
        for (scene, split, file) in [
            ("flame.toml --samples 400", "", "png"),
            ("flame.toml --samples 3", "--shard-by tiles", "tif"),
            ("fern --filter 1", "", "png"),
            ("fern", "--shard-by samples", "npy"),
            ("dragon --method escape", "", "png"),
        ] {
            let job = format!("render {scene} --size 60x50 --backend {backend}");
            folder.ok(&format!("{job} -o one.{file}"));
            for number in 1..=3 {
                folder.ok(&format!("{job} --shard {number}/3 {split} -o part{number}"));
            }
            folder.ok(&format!("merge part2 part3 part1 -o merged.{file}"));
            assert_same(&folder, &format!("one.{file}"), &format!("merged.{file}"), &job);
        }
    }
}

#[test]
fn shards_with_nothing_to_do_merge_too_and_into_a_histogram() {
    let folder = Folder::new();
    let job = "render fern --size 20 --backend cpu";
    folder.ok(&format!("{job} -o one.png"));
    for number in 1..=4 {
        folder.ok(&format!("{job} --shard {number}/4 --shard-by tiles -o {number}"));
    }
    folder.ok("merge 1 2 3 4 -o all.hist");
    folder.ok("render all.hist --backend cpu -o merged.png");
    assert_same(&folder, "one.png", "merged.png", job);
}

fn folder_with_shards() -> Folder {
    let folder = Folder::new();
    for (number, name) in ["a", "b", "c"].into_iter().enumerate() {
        folder.ok(&format!("render fern --size 48 --backend cpu --shard {}/3 -o {name}.shard", number + 1));
    }
    folder
}

#[test]
fn missing_repeated_and_foreign_shards_are_named() {
    let folder = folder_with_shards();
    folder.fails("merge a.shard c.shard -o x.png", 1, &["2/3 is missing"]);
    folder.fails("merge b.shard -o x.png", 1, &["missing: 1/3, 3/3"]);
    folder.write("copy.shard", folder.read("b.shard"));
    folder.fails(
        "merge a.shard b.shard copy.shard c.shard -o x.png",
        1,
        &["repeated", "b.shard", "copy.shard"],
    );
    for (flags, word) in [
        ("--backend cpu --shard 1/3 --seed 5", "seed = 5"),
        ("--backend cpu --shard 1/4", "cut into shards"),
        ("--backend gpu --shard 1/3", "a GPU"),
    ] {
        folder.ok(&format!("render fern --size 48 {flags} -o odd.shard"));
        folder.fails(
            "merge odd.shard b.shard c.shard -o x.png",
            1,
            &["odd.shard belongs to another job", word],
        );
    }
    folder.write("notes.txt", "no shard");
    folder.fails("merge a.shard notes.txt -o x.png", 1, &["notes.txt is neither"]);
    folder.fails("render a.shard -o x.png", 1, &["shard 1/3", "frond merge"]);
    folder.fails("merge a.shard b.shard c.shard -o a.shard", 2, &["--overwrite-input"]);
    for shard in ["0/3", "4/3", "1", "1/99999"] {
        folder.fails(&format!("render fern --shard {shard} -o x"), 2, &["I from 1 to N"]);
    }
    assert!(!folder.path("x.png").exists());
}

#[test]
fn any_damage_is_found_and_named() {
    let folder = folder_with_shards();
    let sound = folder.read("b.shard");
    let places =
        (0..sound.len()).step_by(sound.len() / 12).chain((sound.len() - 300..sound.len()).step_by(23));
    for place in places {
        let mut flipped = sound.clone();
        flipped[place] ^= 4;
        for damaged in [&flipped[..], &sound[..place]] {
            folder.write("b.shard", damaged);
            folder.fails("merge a.shard b.shard c.shard -o x.png", 1, &["b.shard", "damaged"]);
        }
    }
    let mut newer = sound;
    newer[8] = 2;
    folder.write("b.shard", newer);
    folder.fails("merge a.shard b.shard c.shard -o x.png", 1, &["b.shard has format 2", "update frond"]);
    assert_eq!(super::listing(&folder, ""), ["a.shard", "b.shard", "c.shard"]);
}
