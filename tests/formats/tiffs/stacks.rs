//! Pages as slices, channels and frames.

use super::super::array;
use super::writer::*;
use crate::support::Folder;

const UNCHANGED: &str = "--split 0.5,0.5,0.5 --filter nearest --backend cpu";

/// Pages of 2×1 pixels, each of which holds its own number.
fn stack(count: u64, description: &str) -> Vec<u8> {
    let mut pages: Vec<Page> = (0..count).map(|index| Page::new([2, 1], 8, [index; 2])).collect();
    pages[0] = pages[0].clone().described(description);
    Container::default().file(&pages)
}

/// `slices` has the pages that are expected as the channels of each.
#[track_caller]
fn assert_volume<const CHANNELS: usize>(file: &[u8], slices: &[[u8; CHANNELS]], warning: &str) {
    let folder = Folder::new();
    folder.write("in.tif", file);
    let said = folder.ok(&format!("warp in.tif {UNCHANGED} -o a.npy")).stderr;
    assert!(said.contains(warning) && said.contains("warning") != warning.is_empty(), "{said}");
    let (header, values) = array(&folder, "a.npy");
    let channels = if CHANNELS > 1 { format!(", {CHANNELS}") } else { String::new() };
    assert!(header.contains(&format!("({}, 1, 2{channels}, )", slices.len())), "{header}");
    assert_eq!(values, slices.iter().flat_map(|channels| channels.repeat(2)).collect::<Vec<u8>>());
}

fn ome(order: &str, sizes: &str, inside: &str) -> String {
    format!(
        r#"<?xml version="1.0"?><OME><Image><Pixels DimensionOrder="{order}" {sizes}>{inside}</Pixels></Image></OME>"#
    )
}

#[test]
fn channels_are_told_from_slices() {
    let (by_slice, by_channel) = ([[0, 1], [2, 3], [4, 5]], [[0, 3], [1, 4], [2, 5]]);
    let sizes = r#"SizeZ="3" SizeC="2" SizeT="1""#;
    assert_volume(&stack(6, "ImageJ=1.53t\nimages=6\nchannels=2\nslices=3\n"), &by_slice, "");
    assert_volume(&stack(6, &ome("XYCZT", sizes, "")), &by_slice, "");
    assert_volume(&stack(6, &ome("XYZCT", sizes, "")), &by_channel, "");
    let swapped = r#"<TiffData IFD="5" FirstZ="0" FirstC="1"/><TiffData IFD="1" FirstZ="2" FirstC="1"/>"#;
    assert_volume(&stack(6, &ome("XYCZT", sizes, swapped)), &[[0, 5], [2, 3], [4, 1]], "");
    assert_volume(&stack(6, r#"{"shape": [2, 3, 1, 2], "axes": "CZYX"}"#), &by_channel, "");
    assert_volume(&stack(6, r#"{"shape": [3, 2, 1, 2], "axes": "ZCYX"}"#), &by_slice, "");
    assert_volume(&stack(3, "A scanner's words"), &[[0], [1], [2]], "");
}

#[test]
fn time_and_whatever_else_is_ambiguous_is_named() {
    let in_order = [[0], [1], [2], [3]];
    assert_volume(&stack(4, "ImageJ=1\nimages=4\nframes=4"), &in_order, "time series");
    assert_volume(&stack(4, "ImageJ=1\nimages=4\nslices=2\nframes=2"), &[[0], [1]], "only the first is read");
    assert_volume(&stack(4, &ome("XYTZC", r#"SizeZ="2" SizeT="2""#, "")), &[[0], [2]], "time series of 2");
    assert_volume(&stack(4, &ome("XYZCT", r#"SizeZ="3""#, "")), &in_order[..3], "first series");
    assert_volume(&stack(4, &ome("XYZCT", r#"SizeZ="4" SizeC="2""#, "")), &in_order, "other files");
    assert_volume(&stack(4, r#"{"shape": [2, 2, 1, 1, 2]}"#), &[[0, 1], [2, 3]], "does not name its axes");
}

#[test]
fn planes_may_follow_one_directory_and_a_lookup_table_leaves_them_as_they_are() {
    let page = Page::new([2, 1], 8, [0; 2]).with(PHOTOMETRIC, [3]).with(COLOR_MAP, [999; 768]);
    let page = page.described("ImageJ=1\nimages=3\nslices=3").encoded(1, vec![7, 7, 8, 8, 9, 9]);
    assert_volume(&page.with_value(STRIP_BYTE_COUNTS, Value::Longs(vec![2])).file(), &[[7], [8], [9]], "");
}

#[test]
fn a_stack_that_is_cut_short_is_refused() {
    let (folder, file) = (Folder::new(), stack(4, "ImageJ=1\nimages=4\nslices=4"));
    folder.write("in.tif", &file[..file.len() - 20]);
    folder.fails(&format!("warp in.tif {UNCHANGED} -o a.npy"), 1, &["in.tif", "cut short", "after page 3"]);
}

#[test]
fn a_hyperstack_keeps_its_channels_and_its_spacing() {
    let folder = Folder::new();
    let mut pages: Vec<Page> = (0..4).map(|index| Page::new([3, 1], 8, [index; 3])).collect();
    pages[0] = (pages[0].clone().described("ImageJ=1\nimages=4\nchannels=2\nslices=2\nunit=um\nspacing=2.5"))
        .with_value(282, Value::Rationals(vec![3_076_923, 1_000_000]))
        .with_value(283, Value::Rationals(vec![2, 1]));
    folder.write("in.tif", Container::default().file(&pages));
    assert!(!folder.ok(&format!("warp in.tif {UNCHANGED} -o a.tif")).stderr.contains("warning"));
    folder.ok(&format!("warp a.tif {UNCHANGED} -o a.nrrd"));
    let nrrd = folder.read("a.nrrd");
    for line in ["sizes: 2 3 1 2\n", "spacings: nan 0.325 0.5 2.5\n", r#"units: "" "um" "um" "um""#] {
        assert!(String::from_utf8_lossy(&nrrd).contains(line), "{line}");
    }
    assert!(nrrd.ends_with(&[0, 1, 0, 1, 0, 1, 2, 3, 2, 3, 2, 3]));
    assert!(folder.ok(&format!("warp a.tif {UNCHANGED} -o a.npy")).stderr.contains("spacing"));
}

#[test]
fn a_split_of_the_square_takes_the_first_page_for_a_picture() {
    let folder = Folder::new();
    folder.write("in.tif", stack(3, ""));
    let job = "warp in.tif --split 0.5,0.5 --filter nearest --backend cpu";
    assert!(folder.ok(&format!("{job} -o a.png")).stderr.contains("first of its 3 pages"));
    assert_eq!(folder.image("a.png").into_bytes(), [0, 0]);
    assert!(!folder.ok(&format!("{job} --cut z --size 8x8 -o a.png")).stderr.contains("pages"));
    folder.ok(&format!("{job} -o a.npy"));
    assert_eq!(array(&folder, "a.npy").1, [0, 0, 1, 1, 2, 2]);
    folder.write("in.tif", stack(5, ""));
    assert!(
        folder.ok(&format!("{job} --size 8x8 -o a.png")).stderr.contains("5 pages are drawn as a volume")
    );
}

#[test]
fn the_slices_of_a_folder_are_read_as_pictures_are() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("in")).unwrap();
    let indexed = Page::new([2, 1], 1, [1, 0]).with(PHOTOMETRIC, [3]).with(COLOR_MAP, 1..=6);
    folder.write("in/1.tif", indexed.with(ORIENTATION, [2]).file());
    folder.write("in/2.tif", Page::new([2, 1], 8, 7..=12).with(PLANAR, [2]).file());
    image::RgbImage::from_raw(2, 1, (13..=18).collect()).unwrap().save(folder.path("in/3.png")).unwrap();
    folder.ok(&format!("warp in/ {UNCHANGED} -o a.npy"));
    assert_eq!(array(&folder, "a.npy").1, [1, 3, 5, 2, 4, 6].into_iter().chain(7..=18).collect::<Vec<u8>>());
}
