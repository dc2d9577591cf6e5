//! The stages of `fixed-point` and `photocopy`.

use crate::support::system::{GASKET, table};
use crate::support::{Array, BACKENDS, Folder};

/// The unit square, moved by a little so that corners of pieces lie inside pixels.
const VIEW: &str = "--size 64 --center 0.499,0.499 --span 1";

/// Drawn pixels, from the bottom left.
fn drawn(array: &Array) -> Vec<(usize, usize)> {
    array.cells().filter(|cell| cell.2 > 0.0).map(|(x, row, _)| (x, array.shape[0] - 1 - row)).collect()
}

#[test]
fn the_triangle_grows_from_its_fixed_point_to_729_pixels() {
    let folder = Folder::new();
    folder.write("a.txt", table(&GASKET, &[]));
    for backend in BACKENDS {
        let stage = |flags: &str| {
            drawn(
                &folder
                    .render_array(&format!("a.txt {VIEW} --method fixed-point --backend {backend} {flags}")),
            )
        };
        assert_eq!(stage("--stage 0"), [(0, 0)]);
        // The last grid is finer than the pixels, so two steps pass within the first pixel.
        for steps in [3, 5, 8] {
            let (pixels, side) = (stage(&format!("--stage {steps}")), 1 << (steps - 2));
            assert_eq!(pixels.len(), 3usize.pow(steps - 2), "{backend}");
            assert!(pixels.iter().all(|&(x, y)| x & y == 0 && x < side && y < side));
        }
        assert_eq!(stage("").len(), 729);
    }
}

#[test]
fn a_photocopy_has_three_small_copies_of_any_picture() {
    let folder = Folder::new();
    folder.write("a.txt", table(&GASKET, &[]));
    // Ink in the top right quarter.
    let picture =
        image::GrayImage::from_fn(40, 40, |x, y| image::Luma([if x >= 20 && y < 20 { 0 } else { 255 }]));
    picture.save(folder.path("start.png")).unwrap();
    for backend in BACKENDS {
        let flags = format!("a.txt {VIEW} --start start.png --backend {backend}");
        let first = drawn(&folder.render_array(&format!("{flags} --stage 1")));
        for middle in (0..16).map(|square| (square % 4 * 16 + 8, square / 4 * 16 + 8)) {
            assert_eq!(
                first.contains(&middle),
                [(24, 24), (56, 24), (24, 56)].contains(&middle),
                "{backend} {middle:?}"
            );
        }
        let last = drawn(&folder.render_array(&flags));
        assert!(
            (0..4096)
                .map(|at| (at % 64, at / 64))
                .filter(|(x, y)| x & y == 0)
                .all(|pixel| last.contains(&pixel))
        );
        assert!(!last.contains(&(40, 40)) && !last.contains(&(20, 20)));
        folder.ok(&format!("render {flags} --stage 2 -o a.png"));
        folder.ok(&format!("render a.png --backend {backend} -o b.png"));
        assert!(folder.read("a.png") == folder.read("b.png"));
    }
}
