//! OFF, XYZ and 3MF, which are read and not written.

use std::io::{Cursor, Write};

use super::Point;
use super::files::{IDENTITY, area_vector, is_closed, obj_triangles, statements};
use crate::support::Folder;

/// A file as frond writes it again, and what it says meanwhile.
#[track_caller]
fn converted(name: &str, contents: impl AsRef<[u8]>, output: &str) -> (String, String) {
    let folder = Folder::new();
    folder.write(name, contents);
    let said = folder.ok(&format!("warp {name} {IDENTITY} --ascii --backend cpu -o {output}")).stderr;
    (folder.text(output), said)
}

/// The rows of a text PLY after its header, to three decimals.
fn ply_rows(ply: &str) -> Vec<Vec<f64>> {
    let rounded = |word: &str| (word.parse::<f64>().unwrap() * 1e3).round() / 1e3;
    ply.split_once("end_header\n")
        .unwrap()
        .1
        .lines()
        .map(|line| line.split(' ').map(rounded).collect())
        .collect()
}

#[track_caller]
fn assert_refused(name: &str, contents: impl AsRef<[u8]>, words: &[&str]) {
    let folder = Folder::new();
    folder.write(name, contents);
    folder.fails(&format!("warp {name} {IDENTITY} --backend cpu -o out.ply"), 1, &[&[name], words].concat());
}

const SQUARE: &str = "0 0 0\n2 0 0\n2 1 0\n0 1 0\n";

#[test]
fn off_is_read_under_every_kind_of_header() {
    let homogeneous = "4OFF\n4 1 0\n0 0 0 1\n4 0 0 2\n2 1 0 1\n0 3 0 3\n4 0 1 2 3\n".to_owned();
    let headers = [
        ("a.off", "OFF\n4 1 4"),
        ("a.txt", "# square\nOFF 4 1 0\n"),
        ("a.off", "OFF4 1 0"),
        ("a.off", "4 1"),
    ];
    let files = headers.map(|(name, header)| (name, format!("{header}\n{SQUARE}4 0 1 2 3 # all\n")));
    for (name, text) in files.into_iter().chain([("a.off", homogeneous)]) {
        let area: f64 =
            obj_triangles(&converted(name, &text, "out.obj").0).iter().map(|it| area_vector(*it)[2]).sum();
        assert!((area - 2.0).abs() < 1e-3, "{text}");
    }
    assert_refused("a.off", format!("OFF\n4 2 0\n{SQUARE}3 0 1 2\n"), &["cut short"]);
    assert_refused("a.off", format!("OFF\n4 1 0\n{SQUARE}3 0 1 4\n"), &["line 7", "out of range"]);
    assert_refused("a.off", "OFF\n4000000000 1 0\n", &["claims"]);
    assert_refused("a.off", "OFF BINARY\n\0\0\0\x04", &["plain OFF"]);
}

#[test]
fn off_keeps_colours_of_either_scale() {
    let faces = format!("OFF\n4 2 0\n{SQUARE}3 0 1 2\n3 0 2 3 255 51 0\n");
    let rows = ply_rows(&converted("a.off", faces, "out.ply").0);
    assert_eq!([&rows[4][4..], &rows[5][4..]], [[255.0; 4], [255.0, 51.0, 0.0, 255.0]]);
    let vertices =
        format!("STCNOFF\n4 1 0\n{}4 0 1 2 3\n", SQUARE.replace('\n', " 0 0 1 1 0.2 0 1 0.25 0.75\n"));
    let obj = converted("a.off", vertices, "out.obj").0;
    assert_eq!(
        (&statements(&obj, "v")[3][3..6], &statements(&obj, "vt")[3][..]),
        (&[1.0, 0.2, 0.0][..], &[0.25, 0.75][..])
    );
}

#[test]
fn the_columns_of_a_cloud_are_found_by_their_names_or_their_values() {
    let (color, normal) = (&[255.0, 51.0, 0.0, 255.0][..], &[0.0, 0.6, 0.8][..]);
    let cases: [(&str, &str, &[&[f64]]); 9] = [
        ("a.xyz", "# a scan\n0 0 0\n1.5\t2  3\n", &[]),
        ("a.xyz", "0,0,0\n1.5,2,3\n", &[]),
        ("a.xyz", "0;0;0\r\n1,5;2;3\r\n", &[]),
        ("a.xyz", "0 0 0 0 0 0\n1.5 2 3 255 51 0\n", &[color]),
        ("a.xyzrgb", "0 0 0 0 0 0\n1.5 2 3 1 0.2 0\n", &[color]),
        ("a.xyzn", "0 0 0 nan nan nan\n1.5 2 3 0 0.6 0.8\n", &[normal]),
        ("a.xyz", "0 0 0 9 9 9 1 0 0\n1.5 2 3 255 51 0 0 0.6 0.8\n", &[normal, color]),
        ("a.pts", "2\n0 0 0 7 9 9 9\n1.5 2 3 80 255 51 0\n", &[color, &[80.0]]),
        ("a.xyz", "//Z,Y,X,Return,B,G,R\n0,0,0,1,0,0,0\n3,2,1.5,2,0,51,255\n", &[color, &[2.0]]),
    ];
    for (name, text, rest) in cases {
        let row = &ply_rows(&converted(name, text, "out.ply").0)[1];
        assert_eq!(row[..], [&[1.5, 2.0, 3.0][..], &rest.concat()].concat(), "{text}");
    }
    assert!(converted("a.pts", "3\n0 0 0\n1 2 3\n", "out.ply").1.contains("cut short"));
    assert_refused("a.xyz", "0 0 0 1\n1 2 3\n", &["line 2", "3 of 4"]);
    assert_refused("a.xyz", "2\nsalt\nNa 0 0 0\nCl 1 1 1\n", &["molecule"]);
}

fn archive(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn model(resources: &str, build: &str) -> Vec<u8> {
    format!("<?xml version='1.0'?><model><resources>{resources}</resources><build>{build}</build></model>")
        .into()
}

/// Object 1, which has a volume of 1. Its first triangle has the attributes `first`.
fn tetrahedron(attributes: &str, first: &str) -> String {
    format!(
        "<object id='1' {attributes}><mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='1' y='0' z='0'/>\
         <vertex x='0' y='2' z='0'/><vertex x='0' y='0' z='3'/></vertices><triangles><triangle v1='0' v2='2' v3='1' {first}/>\
         <triangle v1='0' v2='1' v3='3'/><triangle v1='0' v2='3' v3='2'/><triangle v1='1' v2='2' v3='3'/></triangles></mesh></object>"
    )
}

fn one_object(resources: &str) -> Vec<u8> {
    archive(&[("3D/3dmodel.model", &model(resources, "<item objectid='1'/>"))])
}

#[test]
fn a_3mf_build_is_put_together_from_its_parts() {
    // A copy that is turned a quarter about z, and a mirrored one. The item moves both along x.
    let components = "<object id='1' name='a &amp; b'><components>\
        <component p:path='/3D/Objects/my%20part.model' objectid='1' transform='0 1 0 -1 0 0 0 0 1 0 0 0'/>\
        <component p:path='/3D/Objects/my%20part.model' objectid='1' transform='1 0 0 0 1 0 0 0 -2 0 0 -1'/></components></object>";
    let file = archive(&[
        (
            "_rels/.rels",
            b"<Relationships><Relationship Target='/3D/Root.model' Type='a/3dmodel'/></Relationships>",
        ),
        ("3D/root.model", &model(components, "<item objectid='1' transform='1 0 0 0 1 0 0 0 1 10 0 0'/>")),
        (
            "3D/Objects/my part.model",
            &model(&(tetrahedron("", "") + "<s:slicestack id='2'><s:slice/></s:slicestack>"), ""),
        ),
    ]);
    let (obj, said) = converted("a.3mf", &file, "out.obj");
    let triangles = obj_triangles(&obj);
    let volume: f64 =
        triangles.iter().map(|it| (0..3).map(|k| area_vector(*it)[k] * it[0][k] / 3.0).sum::<f64>()).sum();
    let has = |exact: Point| {
        triangles.as_flattened().iter().any(|it| (0..3).all(|k| (it[k] - exact[k]).abs() < 1e-3))
    };
    assert!(is_closed(&triangles) && (volume - 3.0).abs() < 1e-2, "{volume}");
    assert!(has([10.0, 1.0, 0.0]) && has([8.0, 0.0, 0.0]) && has([10.0, 0.0, -7.0]));
    assert!(obj.contains("o a & b") && said.contains("leaves out `slicestack`"), "{said}");

    assert_refused("a.3mf", &file[..file.len() / 2], &["cut short"]);
    assert_refused("a.3mf", one_object(&tetrahedron("", "").replace("v3='3'", "v3='4'")), &["v3=\"4\""]);
    assert_refused(
        "a.3mf",
        one_object("<object id='1'><components><component objectid='1'/></components></object>"),
        &["itself"],
    );
    assert_refused("a.3mf", one_object(""), &["object 1"]);
}

#[test]
fn a_3mf_model_keeps_its_colours_materials_and_textures() {
    let colors = "<m:colorgroup id='2'><m:color color='#FF3300'/><m:color color='#0000ff80'/></m:colorgroup>";
    let file = one_object(&(colors.to_owned() + &tetrahedron("pid='2' pindex='0'", "p1='1'")));
    let rows = ply_rows(&converted("no-extension", file, "out.ply").0);
    assert_eq!([&rows[4][4..], &rows[5][4..]], [[0.0, 0.0, 255.0, 128.0], [255.0, 51.0, 0.0, 255.0]]);

    let resources = "<basematerials id='2'><base name='red' displaycolor='#FF0000'/></basematerials>\
        <m:texture2d id='3' path='/3D/a.png'/><m:texture2dgroup id='4' texid='3'><m:tex2coord u='0.25' v='1'/></m:texture2dgroup>";
    let (folder, mut png) = (Folder::new(), Cursor::new(Vec::new()));
    image::RgbImage::from_pixel(2, 2, [9, 8, 7].into()).write_to(&mut png, image::ImageFormat::Png).unwrap();
    let root = model(
        &(resources.to_owned() + &tetrahedron("pid='2' pindex='0'", "pid='4' p1='0'")),
        "<item objectid='1'/>",
    );
    folder.write("a.3mf", archive(&[("3D/3dmodel.model", &root), ("3D/a.png", png.get_ref())]));
    folder.ok(&format!("warp a.3mf {IDENTITY} --backend cpu -o out.obj"));
    assert!(statements(&folder.text("out.obj"), "vt").contains(&vec![0.25, 1.0]));
    assert_eq!(statements(&folder.text("out.mtl"), "Kd").last(), Some(&vec![1.0, 0.0, 0.0]));
    assert_eq!(folder.read("out-color-1.png"), png.into_inner());
}
