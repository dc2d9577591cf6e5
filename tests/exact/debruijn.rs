//! `debruijn` gives every smallest piece exactly one point.

use crate::reference::affine::Affine;
use crate::support::system::table;
use crate::support::{BACKENDS, Folder};

#[test]
fn every_word_occurs_once_across_walkers_and_chunks() {
    let folder = Folder::new();
    // Thirds of the unit segment. Walkers start at the first map's fixed point, its middle.
    let strips: Vec<Affine> = (0..3).map(|k| [1.0 / 3.0, 0.0, 0.0, 0.25, f64::from(k) / 3.0, 0.0]).collect();
    folder.write("a.txt", table(&[strips[1], strips[0], strips[2]], &[0.8, 0.1, 0.1]));
    for backend in BACKENDS {
        // 3¹³ points are four chunks.
        let flags = format!(
            "a.txt --size 243x1 --center 0.5,0 --span 1 --samples 7000 --method debruijn --backend {backend}"
        );
        let said = folder.ok(&format!("render {flags} -o a.npy")).stderr;
        assert!(said.contains("1594323 points plotted and 0 outside"), "{said}");
        for (_, _, share) in folder.array("a.npy").cells() {
            // A point within f32's rounding of a pixel's edge can fall either side.
            assert!(
                (share * 1_594_323.0 - 6561.0).abs() < if backend == "gpu" { 2.5 } else { 0.01 },
                "{backend}: {share}"
            );
        }
    }
}
