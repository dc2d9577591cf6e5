//! Damaged files, and files that ask for too much.

use std::io::Write;

use super::files::{BOX, SPLIT, noise, npy, nrrd};
use crate::support::Folder;

fn output_for(name: &str) -> &'static str {
    if ["obj", "stl", "ply", "glb", "gltf"].iter().any(|kind| name.ends_with(kind)) {
        "out.ply"
    } else {
        "out.npy"
    }
}

#[track_caller]
fn refused(folder: &Folder, name: &str, contents: impl AsRef<[u8]>, words: &[&str]) {
    folder.write(name, contents);
    folder.write(output_for(name), "older");
    folder.fails(
        &format!("warp {name} {SPLIT} --backend cpu -o {}", output_for(name)),
        1,
        &[&[name], words].concat(),
    );
    assert_eq!(folder.text(output_for(name)), "older");
}

/// A sound file of every kind whose end can be missed.
fn sound_files(folder: &Folder) -> Vec<(&'static str, Vec<u8>)> {
    folder.write("box.obj", BOX);
    folder.write("noise.npy", npy("|u1", "6, 7, 8", &noise(336)));
    let meshes = [
        ("a.stl", ""),
        ("b.stl", "--ascii"),
        ("c.ply", ""),
        ("d.ply", "--ascii"),
        ("j.glb", ""),
        ("k.gltf", ""),
    ]
    .map(|output| ("box.obj", output));
    let volumes = [
        ("e.npy", ""),
        ("f.nrrd", ""),
        ("g.nrrd", "--compression gzip"),
        ("h.nrrd", "--compression bzip2"),
        ("i.vox", ""),
    ];
    let make = |(input, (name, flags)): (&str, (&'static str, &str))| {
        folder.ok(&format!("warp {input} {SPLIT} {flags} --backend cpu -o {name}"));
        (name, folder.read(name))
    };
    meshes.into_iter().chain(volumes.map(|output| ("noise.npy", output))).map(make).collect()
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let folder = Folder::new();
    for (name, bytes) in sound_files(&folder) {
        for kept in [0, 9, bytes.len() / 3, bytes.len() / 2, bytes.len() - 30] {
            refused(&folder, name, &bytes[..kept], &[]);
        }
    }
}

#[test]
fn a_changed_byte_never_panics() {
    let folder = Folder::new();
    for (name, bytes) in sound_files(&folder) {
        for change in noise(36).chunks(3) {
            let mut damaged = bytes.clone();
            damaged[usize::from(change[0]) % bytes.len()] = change[1];
            folder.write(name, damaged);
            let run = folder.run(&format!("warp {name} {SPLIT} --backend cpu -o {}", output_for(name)));
            assert!(matches!(run.status, Some(0 | 1)), "{name} {change:?}: {}", run.stderr);
        }
    }
}

#[test]
fn an_index_out_of_range_is_named() {
    let folder = Folder::new();
    for face in ["f 1 2 9", "f 0 1 2", "f -9 1 2"] {
        refused(&folder, "in.obj", format!("{BOX}{face}\n"), &["line 15", "out of range"]);
    }
    refused(&folder, "in.obj", format!("{BOX}f 1/1 2/1 3/1\n"), &["line 15", "texture coordinate 1"]);
    refused(&folder, "in.obj", "v 0 0 0\nv 1 nan 0\n", &["line 2", "nan"]);
    let ply = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n\
        element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n3 0 1 3\n";
    refused(&folder, "in.ply", ply, &["face 1 of 1", "vertex 3 is out of range"]);
    refused(&folder, "in.ply", ply.replace("vertex 3", "vertex 90000000"), &["claims 90000000"]);
}

#[test]
fn a_header_that_claims_too_much_is_refused_at_once() {
    let folder = Folder::new();
    refused(
        &folder,
        "in.stl",
        [&[0; 80][..], &u32::MAX.to_le_bytes(), &[0; 50]].concat(),
        &["claims 4294967295", "holds 1"],
    );
    refused(&folder, "in.npy", npy("<f8", "1500, 1500, 1500", &[0; 8]), &["claims 1500x1500x1500"]);
    refused(&folder, "in.npy", npy("<f8", "60000, 60000, 60000", &[]), &["past the limit"]);
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(&[0; 99]).and(bzip2.write_all(&[0; 99])).unwrap();
    for (encoding, data) in
        [("raw", vec![0; 99]), ("gzip", gzip.finish().unwrap()), ("bzip2", bzip2.finish().unwrap())]
    {
        let fields = format!("type: uchar\nsizes: 3000 3000 3000\nencoding: {encoding}");
        refused(&folder, "in.nrrd", nrrd(&fields, &data), &["claims 3000x3000x3000"]);
    }
}

#[test]
fn a_file_cannot_send_us_outside_its_folder_unasked() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("inner")).unwrap();
    folder.write("data.raw", [7]);
    refused(
        &folder,
        "inner/in.nhdr",
        nrrd("type: uchar\nsizes: 1 1 1\nencoding: raw\ndata file: ../data.raw", &[]),
        &["--follow-paths"],
    );
    folder.ok(&format!("warp inner/in.nhdr {SPLIT} --follow-paths --backend cpu -o out.npy"));
    folder.write("paint.mtl", "newmtl red\nKd 0.125 0 0\n");
    folder.write("inner/in.obj", format!("mtllib ../paint.mtl\nusemtl red\n{BOX}"));
    for (flag, is_read) in [("", false), ("--follow-paths", true)] {
        folder.ok(&format!("warp inner/in.obj {SPLIT} {flag} --backend cpu -o out.glb"));
        assert_eq!(String::from_utf8_lossy(&folder.read("out.glb")).contains("0.125"), is_read);
    }
}

#[test]
fn no_input_is_overwritten_unasked() {
    let folder = Folder::new();
    folder.write("box.obj", BOX);
    folder.fails(&format!("warp box.obj {SPLIT} -o ./box.obj"), 2, &["--overwrite-input"]);
    folder.write("out.raw", [7]);
    folder.write("in.nhdr", nrrd("type: uchar\nsizes: 1 1 1\nencoding: raw\ndata file: out.raw", &[]));
    folder.fails(&format!("warp in.nhdr {SPLIT} --backend cpu -o out.nhdr"), 2, &["out.raw"]);
}

#[test]
fn a_mesh_does_not_become_a_volume_nor_a_volume_a_mesh() {
    let folder = Folder::new();
    folder.write("box.obj", BOX);
    folder.write("in.npy", npy("|u1", "1, 1, 1", &[1]));
    folder.fails(&format!("warp box.obj {SPLIT} --backend cpu -o out.nrrd"), 2, &["is a mesh"]);
    folder.fails(&format!("warp in.npy {SPLIT} --backend cpu -o out.stl"), 2, &["is a volume"]);
}
