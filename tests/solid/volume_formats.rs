//! What volume files keep.

use super::files::{IDENTITY, SPLIT, noise, npy, npy_data, nrrd};
use crate::support::Folder;

fn convert(folder: &Folder, input: &str, output: &str) {
    folder.ok(&format!("warp {input} {IDENTITY} --backend cpu -o {output}"));
}

fn data_of(folder: &Folder, input: &str) -> Vec<u8> {
    convert(folder, input, "data.npy");
    npy_data(&folder.read("data.npy")).to_vec()
}

#[test]
fn every_format_gives_back_the_same_voxels() {
    let folder = Folder::new();
    for (descr, shape, bytes) in [("<u2", "11, 4, 5", 2), ("<f4", "11, 4, 5", 4), ("|u1", "11, 4, 5, 3", 3)] {
        let data = noise(220 * bytes);
        folder.write("in.npy", npy(descr, shape, &data));
        let slices = format!("slices{bytes}/");
        let outputs =
            ["a.nrrd", "b.nrrd --compression gzip", "c.nhdr --compression bzip2", "d.nhdr", "e.tif", &slices];
        for output in outputs {
            convert(&folder, "in.npy", output);
            assert!(data_of(&folder, output.split(' ').next().unwrap()) == data, "{descr} {output}");
        }
        assert_eq!(folder.read("d.raw"), data);
    }
}

#[test]
fn nrrd_keeps_its_place_in_space_and_its_keys() {
    let folder = Folder::new();
    let kept = "space: left-posterior-superior\nspace directions: (0.5,0,0) (0,0.25,0) (0,0,-2)\nspace origin: (1,2,3)\nscanner:=one: two";
    folder.write(
        "in.nrrd",
        nrrd(
            &format!("type: unsigned short\nsizes: 2 1 1\n{kept}\nendian: big\nencoding: raw"),
            &[1, 2, 3, 4],
        ),
    );
    convert(&folder, "in.nrrd", "out.nrrd");
    let bytes = folder.read("out.nrrd");
    assert!(String::from_utf8_lossy(&bytes).contains(kept) && bytes.ends_with(b"\n\n\x02\x01\x04\x03"));
    assert!(folder.ok(&format!("warp in.nrrd {SPLIT} --backend cpu -o out.npy")).stderr.contains("spacing"));
}

#[test]
fn nrrd_data_may_be_text_skipped_to_or_in_several_files() {
    let folder = Folder::new();
    folder.write("0.raw", [1, 2]);
    folder.write("1.raw", [3, 4]);
    let stored: [(&str, &[u8]); 5] = [
        ("encoding: ascii", b"1 2\n3\t4\n"),
        ("encoding: raw\nline skip: 1\nbyte skip: 2", b"junk\nxx\x01\x02\x03\x04"),
        ("encoding: raw\nbyte skip: -1", b"junk\x01\x02\x03\x04"),
        ("encoding: raw\ndata file: %d.raw 0 1 1", b""),
        ("encoding: raw\ndata file: LIST\n0.raw\n1.raw", b""),
    ];
    for (fields, data) in stored {
        folder.write("in.nrrd", nrrd(&format!("type: uchar\nsizes: 2 1 2\n{fields}"), data));
        assert_eq!(data_of(&folder, "in.nrrd"), [1, 2, 3, 4], "{fields}");
    }
}

#[test]
fn an_array_in_fortran_order_means_what_it_does_in_numpy() {
    let folder = Folder::new();
    let mut bytes = npy("|u1", "2, 1, 3", &[0, 10, 1, 11, 2, 12]);
    let at = bytes.windows(5).position(|window| window == b"False").unwrap();
    bytes[at..at + 5].copy_from_slice(b"True ");
    folder.write("in.npy", bytes);
    assert_eq!(data_of(&folder, "in.npy"), [0, 1, 2, 10, 11, 12]);
}

#[test]
fn slices_go_by_their_numbers_and_their_first_row_is_the_top() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("scan")).unwrap();
    for number in [10, 2, 1] {
        let slice = image::GrayImage::from_fn(1, 10, |_, y| image::Luma([if y < 5 { number } else { 0 }]));
        slice.save(folder.path(&format!("scan/s{number}.png"))).unwrap();
    }
    // The middle moves down to 0.2, so the top half comes to fill eight rows.
    folder.ok("warp scan --split 0.5,0.2,0.5 --filter nearest --backend cpu -o out.npy");
    let expected = [1, 2, 10].map(|number| [[number; 8].as_slice(), &[0; 2]].concat()).concat();
    assert_eq!(npy_data(&folder.read("out.npy")), expected);
    folder.fails(&format!("warp out.npy {IDENTITY} -o scan"), 1, &["s1.png", "empty folder"]);
}

#[test]
fn vox_keeps_labels_and_colours_past_the_size_of_one_model() {
    let folder = Folder::new();
    for (shape, count) in [("3, 4, 5", 60), ("2, 3, 301", 1806)] {
        folder.write("in.npy", npy("|u1", shape, &noise(count)));
        convert(&folder, "in.npy", "a.vox");
        convert(&folder, "a.vox", "b.vox");
        assert!(folder.read("a.vox") == folder.read("b.vox"));
        assert_eq!(data_of(&folder, "b.vox"), noise(count));
    }
    folder.fails(&format!("warp a.vox {SPLIT} --filter bilinear -o b.vox"), 2, &["--filter nearest"]);
}
