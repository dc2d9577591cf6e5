//! Keeping a histogram, toning it again, and giving it more samples.

use super::{assert_same, folder_with_flame};
use crate::support::{BACKENDS, Folder};

#[test]
fn toning_again_gives_what_drawing_again_would() {
    let folder = folder_with_flame();
    for backend in BACKENDS {
        // In the smallest picture, sums pass the 16 bits that the GPU keeps in one place.
        for scene in
            ["flame.toml --size 50x40", "flame.toml --size 50x40 --wrap", "fern --size 4 --samples 30000"]
        {
            let (backend, tone) =
                (format!("--backend {backend}"), "--exposure 1 --gamma 3 --background white --depth 16");
            folder.ok(&format!("render {scene} {backend} {tone} -o direct.png"));
            folder.ok(&format!("render {scene} {backend} --tile 32 -o kept.hist"));
            folder.ok(&format!("render kept.hist {backend} {tone} --tile 20 -o again.png"));
            assert_same(&folder, "direct.png", "again.png", &format!("{scene} {backend}"));
        }
    }
}

#[test]
fn keep_writes_the_picture_and_the_histogram() {
    let folder = Folder::new();
    folder.ok("render dragon --size 40 -o plain.png");
    folder.ok("render dragon --size 40 --keep a.hist -o a.png");
    folder.ok("render a.hist -o again.png");
    assert_same(&folder, "plain.png", "a.png", "with --keep");
    assert_same(&folder, "plain.png", "again.png", "from the histogram");
    assert!(folder.ok("info a.hist").stdout.contains("dragon"));
}

#[test]
fn more_samples_are_new_ones_and_the_brightness_stays() {
    let folder = Folder::new();
    let job = "sierpinski --method chaos --size 64";
    let truth = folder.render_array(&format!("{job} --samples 2000 --seed 9"));
    let error = |input: &str| -> f64 {
        let shares = folder.render_array(input).values;
        shares.iter().zip(&truth.values).map(|(share, truth)| f64::from(share - truth).powi(2)).sum()
    };
    folder.ok(&format!("render {job} --samples 10 -o 10.hist"));
    folder.ok("render 10.hist --samples 20 -o 20.hist");
    assert!(folder.ok("render 20.hist --samples 30 -o 30.hist").stderr.contains("122880 points plotted"));
    // Three independent rounds leave a third of the variance; a repeated one would leave 5/9.
    let ratio = error("30.hist") / error("10.hist");
    assert!((0.26..0.42).contains(&ratio), "{ratio}");
    let brightness = |name: &str| {
        folder.ok(&format!("render {name} -o a.png"));
        folder.image("a.png").into_rgb8().iter().map(|&level| f64::from(level)).sum::<f64>()
    };
    assert!((brightness("30.hist") / brightness("10.hist") - 1.0).abs() < 0.03);
}

#[test]
fn what_a_histogram_cannot_change_is_refused() {
    let folder = Folder::new();
    folder.ok("render fern --size 32 --samples 8 -o a.hist");
    for flags in ["--size 64", "--palette ice", "--span 3", "--seed 4"] {
        folder.fails(&format!("render a.hist {flags} -o a.png"), 2, &["are fixed"]);
    }
    folder.fails("render a.hist --samples 4 -o a.png", 2, &["8 samples a pixel already"]);
    folder.fails("render a.hist --samples 16 -o a.hist", 2, &["--overwrite-input"]);
    folder.ok("render a.hist --samples 16 -o a.hist --overwrite-input");
    folder.fails("render a.hist --samples 8 -o a.png", 2, &["16 samples a pixel already"]);
}
