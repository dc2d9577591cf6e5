//! A format that frond does not read is named, with a way to convert it.

use crate::support::Folder;

/// Some bytes at an offset, among zeros.
fn at(offset: usize, signature: &[u8]) -> Vec<u8> {
    [&vec![0; offset], signature, &[0; 40]].concat()
}

fn zip(first_entry: &str) -> Vec<u8> {
    [&at(0, b"PK\x03\x04"), first_entry.as_bytes()].concat()
}

#[track_caller]
fn assert_named(folder: &Folder, name: &str, format: &str) {
    let error = frond::Photo::open(folder.path(name)).unwrap_err().to_string();
    assert!(error.contains(name) && error.contains(format) && error.contains("does not read; "), "{error}");
}

#[test]
fn a_signature_names_the_format_whatever_the_name() {
    let folder = Folder::new();
    for (bytes, format) in [
        (at(4, b"ftypheic"), "HEIC"),
        (at(4, b"ftypheix"), "HEIC"),
        (at(4, b"ftypavif"), "AVIF"),
        (at(4, b"ftypcrx "), "raw"),
        (at(0, b"II*\0\x10\0\0\0CR"), "raw"),
        (at(0, b"\xff\x0a"), "JPEG XL"),
        (at(4, b"jP  \r\n"), "JPEG 2000"),
        (at(0, b"8BPS"), "PSD"),
        (at(0, b"gimp xcf v011"), "XCF"),
        (zip("mimetypeapplication/x-krita"), "KRA"),
        (b"P6\n# a comment\n1 1\n255\nabc".into(), "PNM"),
        (b"P1\n2 1\n0 1\n".into(), "PNM"),
        (b"#?RADIANCE\n".into(), "Radiance"),
        (at(0, b"qoif"), "QOI"),
        (at(0, b"DDS |"), "DDS"),
        (at(2, b"\x01\0\x01"), "ICO"),
        (b"<?xml version=\"1.0\"?>\n<!-- drawn -->\n<svg/>".into(), "SVG"),
        (b"%PDF-1.7\n".into(), "PDF"),
        (at(0, b"Kaydara FBX Binary"), "FBX"),
        (b"#usda 1.0\n".into(), "USD"),
        (zip("scene.usdc"), "USD"),
        (at(0, b"BLENDER-v300"), "Blender"),
        (b"<COLLADA>".into(), "DAE"),
        (b"ISO-10303-21;\n".into(), "STEP"),
        (at(0, b"LASF"), "LAS"),
        (at(0, b"ASTM-E57"), "E57"),
        (b"# .PCD v0.7\n".into(), "PCD"),
        (at(128, b"DICM"), "DICOM"),
        (at(344, b"n+1"), "NIfTI"),
        (at(208, b"MAP "), "MRC"),
        (b"ObjectType = Image\n".into(), "MetaImage"),
        (at(0, b" BDV"), "OpenVDB"),
        (zip("arr_0.npy"), "NPZ"),
        (at(0, b"\x89HDF\r\n\x1a\n"), "HDF5"),
        (b"SIMPLE  =       T".into(), "FITS"),
        (zip("notes.txt"), "ZIP"),
        (at(0, b"\x1f\x8b\x08"), "gzip"),
    ] {
        for name in ["a.png", "a.tga", "a"]
            .into_iter()
            .filter(|name| *name != "a.tga" || !["HDF5", "ZIP", "gzip"].contains(&format))
        {
            folder.write(name, &bytes);
            assert_named(&folder, name, format);
        }
    }
}

#[test]
fn a_name_tells_what_a_signature_cannot() {
    let folder = Folder::new();
    for (name, bytes, format) in [
        ("a.TGA", at(2, b"\x02"), "TGA"),
        ("a.3ds", at(0, b"MM"), "3DS"),
        ("a.nef", at(0, b"MM\0*"), "raw"),
        ("a.nii.gz", at(0, b"\x1f\x8b\x08"), "NIfTI"),
        ("a.blend", at(0, b"\x1f\x8b\x08"), "Blender"),
        ("a.xlsx", zip("[Content_Types].xml"), "spreadsheet"),
    ] {
        folder.write(name, bytes);
        assert_named(&folder, name, format);
    }
    image::RgbImage::new(2, 2).save_with_format(folder.path("a.heic"), image::ImageFormat::Jpeg).unwrap();
    assert_eq!(frond::Photo::open(folder.path("a.heic")).unwrap().width(), 2);
    folder.write("a.mat", "0.5 0 0 0.5 0 0\n0.5 0 0 0.5 1 0\n");
    assert!(frond::Scene::open(folder.path("a.mat")).is_ok());
}

#[test]
fn every_command_blames_the_input() {
    let folder = Folder::new();
    folder.write("c.heic", at(4, b"ftypheic"));
    image::RgbImage::new(2, 2).save(folder.path("p.png")).unwrap();
    for command in [
        "warp c.heic --split 0.4 -o a.png",
        "warp c.heic --split 0.4 -o a.heic",
        "warp c.heic --split 0.4 -o out/",
        "warp c.heic --split 0.4 -o a.stl",
        "warp c.heic --split 0.4 -o a.gif",
        "warp p.png --split 0.4 --mask c.heic -o a.png",
        "warp p.png --to c.heic -o a.png",
        "render c.heic -o a.png",
        "render fern --palette c.heic -o a.png",
        "render sierpinski --method photocopy --start c.heic -o a.png",
        "animate c.heic --backend cpu -o a.gif",
        "info c.heic",
        "convert c.heic -o a.toml",
        "pack p.png c.heic -o a.png",
        "unpack c.heic a.png b.png",
        "merge c.heic -o a.png",
    ] {
        folder.fails(command, 1, &["c.heic: this is a HEIC", "heif-convert"]);
    }
    assert!(frond::Model::open(folder.path("c.heic")).unwrap_err().to_string().contains("HEIC"));
    folder.write("other.bin", at(0, b"\x7fELF"));
    folder.fails("warp other.bin --split 0.4 -o a.stl", 1, &["other.bin: this is not a picture"]);
}
