//! Other people's real files.

use crate::support::{Folder, quoted, samples};

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn every_entry_draws_or_has_its_defect_named() {
    let (collections, tables) = (samples("ifs"), samples("tables"));
    let mut drawn = 0;
    for file in collections.iter().chain(&tables) {
        let folder = Folder::new();
        let run = folder
            .run(&format!("render {} --all --size 48 --samples 10 --backend cpu -o out/", quoted(file)));
        assert!(!run.stderr.contains("blank"), "{}", run.stderr);
        // One file has 3D entries whose rows were cut short.
        let mut errors =
            run.stderr.lines().filter(|line| line.starts_with("error") && !line.contains("entries failed"));
        assert!(
            errors.all(|line| line.contains("marked (3D), but its rows have 7 numbers")),
            "{}",
            run.stderr
        );
        assert_eq!(run.status, Some(file.ends_with("harts_fractint.ifs").into()), "{}", run.stderr);
        for picture in folder.path("out").read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let lit =
                image::open(&picture).unwrap().into_rgb8().pixels().filter(|pixel| pixel.0 != [0; 3]).count();
            assert!(lit >= 10, "{picture:?} of {file:?} has {lit} pixels");
            drawn += 1;
        }
    }
    assert!(drawn > 80, "{drawn}");
}

#[test]
#[ignore = "needs FROND_SAMPLES"]
fn every_palette_colours_a_picture() {
    let palettes = samples("map");
    let folder = Folder::new();
    for palette in palettes {
        folder.ok(&format!("render carpet --size 32 --palette {} -o a.png", quoted(&palette)));
        let colours: std::collections::HashSet<_> =
            folder.image("a.png").into_rgb8().pixels().copied().collect();
        assert!(colours.len() > 20, "{palette:?}");
    }
}
