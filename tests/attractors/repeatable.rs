//! A command repeats its result.

use crate::support::{BACKENDS, Folder};

#[test]
fn bytes_depend_on_the_seed_and_not_on_threads_or_batches() {
    let folder = Folder::new();
    for backend in BACKENDS {
        for method in ["chaos", "stratified"] {
            // Batches are sized by how long they take, so the driver's threads change them too.
            let draw = |threads: u32, seed: u32| {
                let flags =
                    format!("--backend {backend} --method {method} --threads {threads} --seed {seed}");
                let mut command =
                    folder.command(&format!("render fern --size 200 --samples 100 {flags} -o a.png"));
                assert!(
                    command.env("LP_NUM_THREADS", threads.to_string()).output().unwrap().status.success()
                );
                (folder.read("a.png"), folder.image("a.png").into_bytes())
            };
            let first = draw(1, 7);
            assert!(first.0 == draw(3, 7).0, "{backend} {method}");
            assert!(first.1 != draw(1, 8).1, "{backend} {method}");
        }
    }
}

#[test]
fn wide_atomics_leave_the_sums_that_narrow_ones_leave() {
    let folder = Folder::new();
    // On four bins every sum wraps many times, and green's wraps run on into blue.
    let draw = |variable: &str, value: &str| {
        let flags = "--size 2 --samples 3e6 --method chaos --backend gpu --palette 40ff01,ffc0ff";
        assert!(
            folder
                .command(&format!("render carpet {flags} -o a.hist"))
                .env(variable, value)
                .output()
                .unwrap()
                .status
                .success()
        );
        folder.read("a.hist")
    };
    assert!(draw("FROND_PORTABLE", "1") == draw("LP_NUM_THREADS", "2"));
}

#[test]
fn points_plotted_and_outside_are_the_points_asked_for() {
    let folder = Folder::new();
    for backend in BACKENDS {
        for (samples, asked) in [("0.001", 6), ("123.4", 778_654)] {
            let view = "--size 631x10 --center 0,5 --span 4";
            let run = folder.ok(&format!(
                "render fern {view} --samples {samples} --method chaos --backend {backend} -o a.png"
            ));
            let words: Vec<&str> = run.stderr.split_whitespace().collect();
            let before = |word: &str| {
                words[words.iter().rposition(|it| *it == word).unwrap() - 1].parse::<u64>().unwrap()
            };
            assert_eq!(before("points") + before("outside,"), asked, "{}", run.stderr);
            assert!(before("outside,") > 0);
        }
    }
}

#[test]
fn a_png_draws_itself_again() {
    let folder = Folder::new();
    folder.write("two.map", "255 0 0\n0 128 255\n");
    for backend in BACKENDS {
        let flags = "--size 90x60 --seed 5 --rotate 30 --palette two.map --background transparent --depth 16 --gamma 3";
        folder.ok(&format!("render levy {flags} --backend {backend} -o first.png"));
        folder.ok(&format!("render first.png --backend {backend} -o second.png"));
        assert!(folder.read("first.png") == folder.read("second.png"), "{backend}");
    }
}
