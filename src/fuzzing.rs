//! What `fuzz/` calls: each gives any bytes to some of our readers, which may refuse but not panic.

use std::path::Path;

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::base::random::Random;
use crate::formats::mesh::{self, PathResolver};
use crate::formats::part::{self, PartContent, PartFile, RecordKind};
use crate::formats::{decoder_panic, flame, fractint, palette_map, photo, table, text, volume};
use crate::formula::{Formula, Numbers, Parameters, Program};
use crate::picture::carrier::CarrierKey;
use crate::picture::{BinWindow, HostHistogram};
use crate::scene::Scene;

/// Scenes in every dialect, palettes and carriers' keys. What is read must survive being saved.
pub fn text(bytes: &[u8]) {
    let decoded = text::decode(bytes);
    drop((palette_map::read(&decoded), CarrierKey::parse(&decoded)));
    let Ok(scene) = Scene::parse(bytes) else { return };
    drop((flame::write(&scene, &()), fractint::write(&scene), table::write_csv(&scene)));
    if let Ok(saved) = scene.to_toml() {
        let again = Scene::parse(&saved).and_then(|scene| scene.to_toml());
        assert_eq!(again.map_err(|error| error.to_string()), Ok(saved));
    }
}

/// A formula must compile for both backends.
pub fn formula(bytes: &[u8]) {
    const INPUTS: [&str; 2] = ["x", "y"];
    match Formula::parse(&String::from_utf8_lossy(bytes), &INPUTS) {
        Ok(formula) => {
            let program = Program::compile(&formula, &INPUTS, &Parameters::new(), Numbers::Buffered);
            program.evaluate::<1>(&[0.5, -2.0], &mut Random::new(0, 0));
            assert!(program.wgsl("f", |index| format!("numbers[{index}]")).is_ascii());
        }
        Err(diagnostic) => assert!(!crate::base::error::Error::from(diagnostic).to_string().is_empty()),
    }
}

/// Writes the bytes to a file that has a folder to itself.
fn as_file(name: &str, bytes: &[u8], read: impl FnOnce(&Path, PathResolver)) {
    let folder = tempfile::tempdir().expect("no temporary folder");
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).expect("no room in the temporary folder");
    read(&path, PathResolver { of: &path, anywhere: false });
}

/// Users get an error for a decoder's panic, but it is a fault all the same.
fn assert_no_panic<T>(outcome: Result<T>) {
    let message = outcome.err().map(|error| error.to_string()).unwrap_or_default();
    assert!(!message.contains(decoder_panic::FAILURE), "{message}");
}

/// Pictures of every format.
pub fn picture(bytes: &[u8]) {
    // A small file can describe more pixels than a fuzzer may hold.
    #[cfg(fuzzing)]
    crate::base::memory::limit_memory(64 << 20);
    as_file("picture", bytes, |path, _| assert_no_panic(photo::read(path, &())));
}

/// OBJ, STL, PLY, OFF, 3MF and glTF.
pub fn mesh(bytes: &[u8]) {
    as_file("mesh.obj", bytes, |path, resolver| {
        assert_no_panic(mesh::read(path, resolver, Progress::new(&())))
    });
}

/// NRRD, `.npy`, `.vox` and pages of a TIFF.
pub fn volume(bytes: &[u8]) {
    as_file("volume", bytes, |path, resolver| {
        assert_no_panic(volume::read(path, resolver, Progress::new(&())))
    });
}

/// Shards and histograms, with their checksums mended.
pub fn part(bytes: &[u8]) {
    let mut bytes = bytes.to_vec();
    part::reseal(&mut bytes);
    as_file("part", &bytes, |path, _| {
        let Some(file) = PartFile::open(path).ok().or_else(|| PartFile::recover(path)) else { return };
        match &file.header.content {
            PartContent::Pixels { metadata, .. } => drop(file.strips(&file.entries, metadata.layout)),
            PartContent::Histogram { .. } => {
                let histogram = HostHistogram::new(BinWindow { origin: [-2; 2], size: [20; 2] });
                drop(histogram.and_then(|histogram| file.add_sums(RecordKind::Sums, &histogram, None)));
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// A harness, and a sound input.
    type Case = (fn(&[u8]), &'static [u8]);

    const CASES: [Case; 9] = [
        (text, include_bytes!("../tests/fixtures/scene-1.toml")),
        (text, b"<flame size=\"9 9\"><xform weight=\"1\" julia=\"1\" coefs=\"1 0 0 1 0 0\"/></flame>"),
        (formula, b"r = hypot(x, y); r < 1 ? sin(x)^2 : -y/r"),
        (mesh, b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1 -1/1\n"),
        (mesh, b"STCOFF\n3 2 0\n0 0 0 1 1 1 0 0\n1 0 0 1 0\n1 1 0 1 1\n3 0 1 2 9 9 9\n2 0 1\n"),
        (
            mesh,
            br#"{"asset":{},"nodes":[{"mesh":0,"children":[1]},{"mesh":0,"scale":[-1,1,1]}],
            "meshes":[{"primitives":[{"attributes":{"POSITION":0},"indices":1,"mode":5}]}],
            "accessors":[{"bufferView":0,"componentType":5121,"count":3,"type":"VEC3"},
            {"bufferView":0,"componentType":5121,"count":4,"type":"SCALAR"}],
            "bufferViews":[{"buffer":0,"byteLength":9}],"buffers":[{"uri":"data:;base64,AAECAQAAAgIB"}]}"#,
        ),
        (
            mesh,
            b"ply\nformat ascii 1.0\nelement vertex 2\nproperty int x\nproperty int y\nproperty int z\n\
            property list uchar short n\nelement edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n\
            0 0 0 2 5 6\n1 1 1 0\n0 1\n",
        ),
        (volume, b"NRRD0004\ntype: uchar\ndimension: 3\nsizes: 2 2 2\nencoding: raw\n\n12345678"),
        (part, include_bytes!("../tests/fixtures/sierpinski.hist")),
    ];

    proptest! {
        #![proptest_config(crate::base::testing::seeded(2000))]

        #[test]
        fn no_damage_makes_a_reader_panic(
            (read, sound) in prop::sample::select(&CASES[..]),
            changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 0..4),
        ) {
            let mut bytes = sound.to_vec();
            changes.into_iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = byte);
            read(&bytes);
        }
    }
}
