//! Whatever a mesh holds is kept, or named in a warning.

use serde_json::json;

use super::files::{BOX, IDENTITY, SPLIT, obj_vertices, statements};
use super::gltf_file::{Gltf, data_uri, png};
use crate::support::Folder;

const FORMATS: [&str; 5] = ["glb", "gltf", "obj", "ply", "stl"];

const SCAN: &str = "ply\nformat ascii 1.0\ncomment Surveyed in May\ncomment TextureFile a b.png\ncomment TextureFile c.png\n\
    obj_info id 7\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\nproperty float Confidence\n\
    property double time\nproperty int64 id\nproperty list uchar short views\nelement face 2\n\
    property list uchar int vertex_indices\nproperty list uchar float texcoord\nproperty int texnumber\nproperty float red\n\
    property float green\nproperty float blue\nproperty char kind\nelement edge 1\nproperty int vertex1\nproperty int vertex2\nend_header\n\
    0 0 0 0.5 1700000000.125 9007199254740993 2 -1 300\n4 0 0 1.5 1700000000.375 9007199254740993 2 -1 300\n\
    0 1 0 0.25 0.1 -3 0\n0 0 1 0.75 0.2 4 1 9\n3 0 1 2 6 0 0 1 0 0 1 1 0.125 0 1 -7\n3 0 2 3 6 0 0 1 0 0 1 0 1 1 0 8\n1 3\n";

fn convert(folder: &Folder, input: &str, output: &str) -> String {
    let stderr = folder.ok(&format!("warp {input} {IDENTITY} --ascii --backend cpu -o {output}")).stderr;
    stderr.lines().filter(|line| line.starts_with("warning")).collect()
}

fn textured() -> Folder {
    let folder = Folder::new();
    ["a b.png", "c.png"].iter().for_each(|name| folder.write(name, png(&[[9; 4]])));
    folder
}

/// Takes `input` into every format and back into the text form of its own. Each of `contents` is the text by
/// which something shows there, and words of the warning that must come exactly if it does not.
#[track_caller]
fn assert_kept_or_named(folder: &Folder, input: &str, text_form: &str, contents: &[(&str, &str)]) {
    for format in FORMATS {
        let (there, back) = (format!("to-{format}.{format}"), format!("from-{format}.{text_form}"));
        let warnings = convert(folder, input, &there);
        convert(folder, &there, &back);
        let mut text = folder.text(&back);
        let libraries = text.lines().filter_map(|line| line.strip_prefix("mtllib "));
        text += &libraries.map(|name| folder.text(name)).collect::<String>();
        for (sign, words) in contents {
            assert!(
                text.contains(sign) != warnings.contains(words),
                "{input} as {format}: {sign}\n{warnings}\n{text}"
            );
        }
        assert!(format != text_form || warnings.is_empty(), "{warnings}");
    }
}

#[test]
fn from_obj_to_every_format() {
    let folder = textured();
    folder.write("in.mtl", "newmtl steel\nKd 0.25 0.5 0.75\nKs 1 1 1\n");
    let geometry = "v 0 0 0 0 0 1\nv 2 0 0 0 0 1\nv 0 2 1 0 0 1\nv 7 7 7\nvt 0.25 0.5\n";
    folder.write("in.obj", format!("mtllib in.mtl\n{geometry}g lid\nusemtl steel\nf 1/1 2/1 3/1\nl 1 2\n"));
    let contents = [
        ("v 2 0 0 0 0 ", "colours"),
        ("vt 0.25 0.5", "texture coordinates"),
        (" lid\n", "names"),
        ("Kd 0.25 0.5 0.75", "materials or"),
        ("Ks 1 1 1", "`Ks`"),
        ("\nl ", "lines"),
        ("v 7 7 7", "unused vertices"),
    ];
    assert_kept_or_named(&folder, "in.obj", "obj", &contents);
}

#[test]
fn from_ply_to_every_format() {
    let folder = textured();
    folder.write("in.ply", SCAN);
    let contents = [
        ("onfidence", "`Confidence`"),
        ("1700000000.125", "`time`"),
        ("9007199254740993", "`id`"),
        ("2 -1 300", "`views`"),
        ("char kind", "`kind`"),
        ("red", "face colours"),
        ("TextureFile", "textures"),
        ("element edge", "lines"),
    ];
    assert_kept_or_named(&folder, "in.ply", "ply", &contents);
    assert!(folder.text("from-glb.ply").contains("comment Surveyed in May\nobj_info id 7\n"));
    assert!(folder.text("to-obj.obj").starts_with("# Surveyed in May\n"));
    assert!(convert(&folder, "in.ply", "out.stl").contains("comments"));
}

#[test]
fn from_gltf_and_glb_to_every_format() {
    let (folder, mut file) = (Folder::new(), Gltf::new());
    let uvs = file.floats(&[[0.5; 2]; 3]);
    let attributes = json!({
        "POSITION": file.floats(&[[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 1.0]]), "TEXCOORD_0": uvs, "TEXCOORD_1": uvs,
        "COLOR_0": file.floats(&[[0.5; 3]; 3]), "_HEAT": file.floats(&[[1.0]; 3]),
    });
    let material = json!({
        "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } }, "emissiveFactor": [1, 0, 0],
        "occlusionTexture": { "index": 0 }, "extensions": { "KHR_materials_unlit": {} },
    });
    file.set(json!({
        "nodes": [{ "camera": 0, "children": [1] }, { "mesh": 0, "name": "lid", "extras": { "price": 3 } }],
        "meshes": [{ "primitives": [{ "attributes": attributes, "material": 0 }] }], "materials": [material],
        "cameras": [{ "type": "perspective" }], "textures": [{ "source": 0 }], "images": [{ "uri": data_uri(&png(&[[9; 4]])) }],
        "extensionsUsed": ["KHR_materials_unlit"],
    }));
    folder.write("in.gltf", file.embedded());
    convert(&folder, "in.gltf", "in.glb");
    let contents = [
        ("TEXCOORD_0", "or texture coordinates"),
        ("TEXCOORD_1", "further sets of texture coordinates"),
        ("COLOR_0", "colours"),
        ("_HEAT", "`heat`"),
        ("baseColorTexture", "or textures"),
        ("emissiveFactor", "other settings"),
        ("occlusionTexture", "`occlusionTexture`"),
        ("unlit", "unlit"),
        ("\"lid\"", "names"),
        ("children", "node tree"),
        ("perspective", "cameras"),
        ("price", "extras"),
    ];
    ["in.gltf", "in.glb"].iter().for_each(|input| assert_kept_or_named(&folder, input, "gltf", &contents));
}

#[test]
fn from_stl_to_every_format_and_back_nothing_is_lost() {
    let folder = Folder::new();
    folder.write("box.obj", BOX);
    convert(&folder, "box.obj", "in.stl");
    for format in FORMATS {
        let there = format!("out.{format}");
        assert_eq!(convert(&folder, "in.stl", &there) + &convert(&folder, &there, "back.stl"), "");
        assert_eq!(folder.text("back.stl"), folder.text("in.stl"), "{format}");
    }
}

#[test]
fn a_cloud_is_read_back_from_every_format_that_holds_one() {
    let folder = Folder::new();
    let cloud = "v 500000.125 4000000 10 1 0 0\nv 500001 4000001.5 11 0 0 1\nvn 0 1 0\nvn 1 0 0\n";
    folder.write("in.obj", cloud);
    for format in &FORMATS[..4] {
        let there = format!("out.{format}");
        assert_eq!(convert(&folder, "in.obj", &there), "");
        convert(&folder, &there, "back.obj");
        let back = folder.text("back.obj");
        assert_eq!(
            (obj_vertices(&back), statements(&back, "vn")),
            (obj_vertices(cloud), statements(cloud, "vn"))
        );
        assert_eq!(
            statements(&back, "v")[1][3..].iter().map(|level| (255.0 * level).round()).collect::<Vec<_>>(),
            [0.0, 0.0, 255.0]
        );
    }
}

#[test]
fn ply_s_properties_keep_their_types_and_follow_subdivision() {
    let folder = textured();
    folder.write("in.ply", SCAN);
    folder.ok(&format!("warp in.ply {SPLIT} --edge 3 --backend cpu -o binary.ply"));
    convert(&folder, "binary.ply", "out.ply");
    let text = folder.text("out.ply");
    let (header, body) = text.split_once("end_header\n").unwrap();
    let declarations =
        SCAN.lines().filter(|line| ["property", "comment"].iter().any(|word| line.starts_with(word)));
    declarations.for_each(|line| assert!(header.lines().any(|found| found == line), "{line}"));
    let ending = |end: &str| body.lines().filter(|line| line.ends_with(end)).count();
    // The middle of the first edge; the three parts of the first face; the second face, which is whole.
    assert_eq!(ending(" 1 1700000000.25 9007199254740993 2 -1 300"), 1, "{body}");
    assert_eq!([ending(" 1 0.125 0 1 1 -7"), ending(" 0 1 1 0 1 8")], [3, 1], "{body}");
    assert!(header.contains("element edge 2\n"));
    folder.write("in.ply", SCAN.replace(" -7\n", " 200\n"));
    folder.fails(
        &format!("warp in.ply {SPLIT} --backend cpu -o out.ply"),
        1,
        &["face 1 of 2", "`kind` is 200"],
    );
}

#[test]
fn scanners_and_sculptors_forms_are_read() {
    let folder = Folder::new();
    let strips = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
        property float r\nproperty float g\nproperty float b\nelement tristrips 1\nproperty list int int vertex_indices\n\
        end_header\n0 0 0 255 0 0\n1 0 0 0 255 0\n0 1 0 0 0 255\n1 1 1 255 255 255\n5 0 1 2 3 -1\n";
    let faces = "f 1 2 3\nf 2 4 3\n";
    let polypaint = format!(
        "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 1 1\n#MRGB ffff0000ff00ff00\n#MRGB ff0000ffffffffff\n{faces}"
    );
    let unknown_color = format!("v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nv 1 1 1 nan nan nan\n{faces}");
    for (name, text) in [("a.ply", strips), ("b.obj", &polypaint), ("c.obj", &unknown_color)] {
        folder.write(name, text);
        convert(&folder, name, "out.obj");
        let out = folder.text("out.obj");
        assert!(out.starts_with("v 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 0 1 0 0 0 1\nv 1 1 1 1 1 1\n"), "{out}");
        assert_eq!(statements(&out, "f"), statements(faces, "f"));
    }
}
