//! A volume's channels may lie on any axis of its file.

use proptest::prelude::*;

use super::array;
use crate::support::{Folder, seeded};

const UNCHANGED: &str = "--split 0.5,0.5,0.5 --backend cpu";

/// x, y, z and the channels.
const SIZES: [usize; 4] = [4, 5, 6, 3];

pub(super) fn npy(descr: &str, shape: &[usize], values: &[u8]) -> Vec<u8> {
    let shape: Vec<String> = shape.iter().map(usize::to_string).collect();
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({})}}", shape.join(", "));
    [b"\x93NUMPY\x01\0\x76\0", format!("{header:117}\n").as_bytes(), values].concat()
}

/// Values that tell their own places, with the axes of `sizes` in `order` from the fastest.
fn stored(sizes: [usize; 4], order: [usize; 4]) -> Vec<u8> {
    let value = |mut index: usize| {
        let mut place = 0;
        for axis in order {
            place += index % sizes[axis] * [1, 20, 200, 2000][axis];
            index /= sizes[axis];
        }
        (place as u16).to_le_bytes()
    };
    (0..sizes.iter().product()).flat_map(value).collect()
}

fn nrrd(fields: &str, data: &[u8]) -> Vec<u8> {
    [format!("NRRD0004\n{fields}\n\n").as_bytes(), data].concat()
}

proptest! {
    #![proptest_config(seeded(24))]
    #[test]
    fn a_nrrd_says_where_its_channels_are_and_gets_them_back_there(at in 0usize..4, way in 0usize..4) {
        let mut order = vec![0, 1, 2];
        order.insert(at, 3);
        let order: [usize; 4] = order.try_into().unwrap();
        let (field, entries) = [
            ("kinds", ["domain", "domain", "domain", "list"]),
            ("kinds", ["space", "space", "space", "time"]),
            ("space directions", ["(2,0,0)", "( 0, 2, 0 )", "(0,0,3)", "none"]),
            ("spacings", ["2", "2", "3", "NaN"]),
        ][way];
        let sizes = format!("sizes: {}", order.map(|axis| SIZES[axis].to_string()).join(" "));
        let (folder, marks) = (Folder::new(), format!("{field}: {}", order.map(|axis| entries[axis]).join(" ")));
        let fields = format!("type: ushort\ndimension: 4\n{sizes}\n{marks}\nendian: little\nencoding: raw");
        folder.write("in.nrrd", nrrd(&fields, &stored(SIZES, order)));
        let stderr = folder.ok(&format!("warp in.nrrd {UNCHANGED} -o a.npy")).stderr;
        let (header, values) = array(&folder, "a.npy");
        prop_assert!(header.contains("(6, 5, 4, 3, )") && values == stored(SIZES, [3, 0, 1, 2]), "{}", header);
        prop_assert_eq!(stderr.contains("spacing"), way > 1);
        folder.ok(&format!("warp in.nrrd {UNCHANGED} -o a.nrrd"));
        let bytes = folder.read("a.nrrd");
        let text = String::from_utf8_lossy(&bytes);
        prop_assert!(text.contains(&sizes) && text.contains(&marks) && bytes.ends_with(&stored(SIZES, order)));
    }
}

#[test]
fn channels_that_no_field_marks_are_guessed_aloud() {
    let (folder, sizes) = (Folder::new(), [7, 5, 6, 3]);
    let fields = "type: ushort\ndimension: 4\nsizes: 7 5 6 3\nendian: little\nencoding: raw";
    folder.write("in.nrrd", nrrd(fields, &stored(sizes, [0, 1, 2, 3])));
    assert!(folder.ok(&format!("warp in.nrrd {UNCHANGED} -o a.npy")).stderr.contains("axis 4 of"));
    assert!(array(&folder, "a.npy").1 == stored(sizes, [3, 0, 1, 2]));

    let sizes = [17, 5, 6, 3];
    folder.write("in.npy", npy("<u2", &[1, 3, 6, 5, 17], &stored(sizes, [0, 1, 2, 3])));
    assert!(folder.ok(&format!("warp in.npy {UNCHANGED} -o a.nrrd")).stderr.contains("(channels, z, y, x)"));
    assert!(folder.read("a.nrrd").ends_with(&stored(sizes, [3, 0, 1, 2])));
    folder.ok(&format!("warp in.npy {UNCHANGED} -o a.npy"));
    let (header, values) = array(&folder, "a.npy");
    assert!(header.contains("(1, 3, 6, 5, 17, )") && values == stored(sizes, [0, 1, 2, 3]), "{header}");
}

#[test]
fn a_batch_of_one_is_its_volume() {
    let folder = Folder::new();
    folder.write("in.npy", npy("|u1", &[1, 1, 2, 3, 4], &[9; 24]));
    assert!(folder.ok(&format!("warp in.npy {UNCHANGED} -o a.npy")).stderr.contains("4×3×2 voxels"));
}

#[test]
fn an_array_of_few_columns_is_a_volume_under_a_transformation_of_three_dimensions() {
    let folder = Folder::new();
    folder.write("in.npy", npy("|u1", &[6, 5, 3], &[9; 90]));
    for (split, words) in [("0.4,0.5,0.6", "3×5×6 voxels"), ("0.4,0.6", "5×6,")] {
        let stderr = folder.ok(&format!("warp in.npy --split {split} --backend cpu -o a.npy")).stderr;
        assert!(stderr.contains(words), "{stderr}");
    }
}

#[test]
fn half_floats_are_widened() {
    let folder = Folder::new();
    folder.write("in.npy", npy(">f2", &[1, 1, 2], &[0x3c, 0, 0xc1, 0]));
    assert!(folder.ok(&format!("warp in.npy {UNCHANGED} -o a.npy")).stderr.contains("float16"));
    assert_eq!(folder.array("a.npy").values, [1.0, -2.5]);
}

#[test]
fn text_is_read_whatever_its_commas_mean_and_never_rounded() {
    let (folder, command) = (Folder::new(), format!("warp in.nrrd {UNCHANGED} -o a.npy"));
    let write = |kind: &str, encoding: &str, data: &str| {
        let fields = format!("type: {kind}\ndimension: 3\nsizes: 3 1 1\nendian: big\nencoding: {encoding}");
        folder.write("in.nrrd", nrrd(&fields, data.as_bytes()));
    };
    for (encoding, data) in [
        ("ascii", "1.5,2,3"),
        ("ascii", "1.5, 2,\n3"),
        ("ascii", "1,5 2 3,0"),
        ("ascii", "1.5 2 3 4"),
        ("hex", "3fc00000 4000\n000040400000"),
    ] {
        write("float", encoding, data);
        assert_eq!(folder.ok(&command).stderr.contains("left out"), data.ends_with('4'), "{data}");
        assert_eq!(folder.array("a.npy").values, [1.5, 2.0, 3.0], "{data}");
    }
    write("uchar", "ascii", "1 2\n300");
    folder.fails(&command, 1, &["in.nrrd", "line 2", "`300` does not fit"]);
}

#[test]
fn the_fields_that_an_array_lacks_are_named() {
    let folder = Folder::new();
    let fields =
        "type: uchar\ndimension: 3\nsizes: 1 1 1\nspace origin: (1,2,3)\nscanner:=old\nencoding: raw";
    folder.write("in.nrrd", nrrd(fields, &[1]));
    let stderr = folder.ok(&format!("warp in.nrrd {UNCHANGED} -o a.npy")).stderr;
    assert!(stderr.contains("`space origin`, `scanner`"), "{stderr}");
    assert!(!folder.ok(&format!("warp in.nrrd {UNCHANGED} -o a.nrrd")).stderr.contains("warning"));
}
