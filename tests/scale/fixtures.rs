//! Histograms and shards that users stored with earlier releases.

use super::{frames, still};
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
