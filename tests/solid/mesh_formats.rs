//! What mesh files keep.

use super::files::{BOX, IDENTITY, SPLIT, area_vector, is_closed, obj_triangles, obj_vertices, statements};
use crate::support::Folder;

const PAINTED: &str = "mtllib paint.mtl\nv 0 0 0 1 0 0\nv 2 0 0 0 1 0\nv 0 2 0 0 0 1\nv 0 0 2 1 1 0\n\
    vt 0 0\nvt 1 0\nvt 0 1\nvt 0.25 0.5\no thing\nusemtl wood\nf 1/1 3/3 2/2\nf 1/1 2/2 4/4\n\
    g lid\nusemtl steel\nf 1/4 4/4 3/3\nf -3/2 -2/3 -1/4\n";

fn painted() -> Folder {
    let folder = Folder::new();
    folder.write("in.obj", PAINTED);
    folder.write("paint.mtl", "newmtl wood\nKd 1 1 1\nmap_Kd grain.png\nnewmtl steel\nKd 0.25 0.5 0.75\n");
    image::RgbImage::from_pixel(2, 2, image::Rgb([200, 100, 0])).save(folder.path("grain.png")).unwrap();
    folder
}

fn convert(folder: &Folder, input: &str, output: &str) -> String {
    folder.ok(&format!("warp {input} {IDENTITY} --backend cpu -o {output}")).stderr
}

#[test]
fn every_format_gives_back_the_same_triangles() {
    let folder = Folder::new();
    folder.write("box.obj", BOX);
    convert(&folder, "box.obj", "first.obj");
    let first = obj_triangles(&folder.text("first.obj"));
    assert!(first.len() == 12 && is_closed(&first));
    for (name, flags) in [("a.stl", ""), ("b.STL", " --ascii"), ("c.ply", ""), ("d.ply", " --ascii")] {
        convert(&folder, "box.obj", &format!("{name}{flags}"));
        assert_eq!(folder.read(name).contains(&0), flags.is_empty());
        // Content decides when the extension misleads.
        folder.write("misnamed.obj", folder.read(name));
        convert(&folder, "misnamed.obj", "back.obj");
        assert_eq!(obj_triangles(&folder.text("back.obj")), first, "{name}");
    }
}

#[test]
fn a_binary_stl_may_start_with_solid_and_a_text_one_may_hold_several() {
    let folder = Folder::new();
    folder.write("box.obj", BOX);
    convert(&folder, "box.obj", "binary.stl");
    convert(&folder, "box.obj", "text.stl --ascii");
    folder.write(
        "binary.stl",
        [format!("{:80}", "solid box\n").as_bytes(), &folder.read("binary.stl")[80..]].concat(),
    );
    folder.write("text.stl", folder.text("text.stl").repeat(2).to_uppercase());
    for (name, count) in [("binary.stl", 12), ("text.stl", 24)] {
        convert(&folder, name, "out.obj");
        assert_eq!(obj_triangles(&folder.text("out.obj")).len(), count);
    }
}

#[test]
fn text_is_read_however_it_was_saved() {
    let folder = Folder::new();
    folder.write("clean.obj", BOX);
    convert(&folder, "clean.obj", "clean.stl --ascii");
    convert(&folder, "clean.obj", "clean.ply --ascii");
    for kind in ["obj", "stl", "ply"] {
        convert(&folder, &format!("clean.{kind}"), "expected.obj");
        let text = folder.text(&format!("clean.{kind}"));
        let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let others = [
            format!("\u{feff}{text}"),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace(' ', " \t"),
        ];
        for saved in others.map(String::into_bytes).into_iter().chain([utf16]) {
            folder.write(&format!("saved.{kind}"), saved);
            convert(&folder, &format!("saved.{kind}"), "out.obj");
            assert_eq!(folder.text("out.obj"), folder.text("expected.obj"));
        }
    }
}

#[test]
fn a_concave_polygon_is_cut_inside_its_outline() {
    let folder = Folder::new();
    folder.write(
        "in.obj",
        "v 0 0 0\nv 3 0 0\nv 3 3 0\nv 2 3 0\nv 2 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nf 3 4 5 6 7 8 1 2\n",
    );
    convert(&folder, "in.obj", "out.obj");
    let areas: Vec<f64> =
        obj_triangles(&folder.text("out.obj")).into_iter().map(|corners| area_vector(corners)[2]).collect();
    assert!(areas.iter().all(|&area| area > 0.0));
    assert_eq!(areas.iter().sum::<f64>(), 7.0);
}

#[test]
fn obj_keeps_colours_texture_coordinates_and_materials() {
    let folder = painted();
    std::fs::create_dir(folder.path("sub")).unwrap();
    folder.ok(&format!("warp in.obj {SPLIT} --backend cpu -o sub/out.obj"));
    let text = folder.text("sub/out.obj");
    assert_eq!(statements(&text, "vt"), statements(PAINTED, "vt"));
    let colors =
        |obj: &str| statements(obj, "v").into_iter().map(|numbers| numbers[3..].to_vec()).collect::<Vec<_>>();
    assert_eq!(colors(&text), colors(PAINTED));
    let rest: Vec<_> = text.lines().filter(|line| !line.starts_with('v')).collect();
    let expected = "mtllib ../paint.mtl|o thing|usemtl wood|f 1/1/1 3/3/3 2/2/2|f 1/1/1 2/2/2 4/4/4|\
        g lid|usemtl steel|f 1/4/1 4/4/4 3/3/3|f 2/2/2 3/3/3 4/4/4";
    assert_eq!(rest.join("|"), expected);
    assert!(statements(&text, "vn")[0].iter().all(|value| (value + (1f64 / 3.0).sqrt()).abs() < 1e-6));
}

#[test]
fn ply_keeps_colours_and_texture_seams_and_stl_says_what_it_drops() {
    let folder = painted();
    for flags in ["", " --ascii"] {
        assert!(convert(&folder, "in.obj", &format!("out.ply{flags}")).contains("materials"));
        convert(&folder, "out.ply", "back.obj");
        let text = folder.text("back.obj");
        assert_eq!(statements(&text, "v"), statements(PAINTED, "v"));
        assert_eq!(statements(&text, "vt")[6..9], [[0.25, 0.5], [0.25, 0.5], [0.0, 1.0]]);
    }
    assert!(convert(&folder, "in.obj", "out.stl").contains("colours or texture coordinates or materials"));
}

#[test]
fn big_endian_ply_is_read() {
    let folder = Folder::new();
    let header = "ply\nformat binary_big_endian 1.0\nelement vertex 3\nproperty double x\nproperty short y\n\
        property float z\nelement face 1\nproperty list uchar ushort vertex_index\nend_header\n";
    let vertex =
        |(x, y, z): (f64, i16, f32)| [&x.to_be_bytes()[..], &y.to_be_bytes(), &z.to_be_bytes()].concat();
    let vertices = [(0.5, -2, 1.0), (4.0, 3, 1.5), (0.0, 300, -8.0)].map(vertex).concat();
    folder.write("in.ply", [header.as_bytes(), &vertices, &[3, 0, 2, 0, 0, 0, 1]].concat());
    convert(&folder, "in.ply", "out.obj");
    assert_eq!(
        obj_triangles(&folder.text("out.obj")),
        [[[0.0, 300.0, -8.0], [0.5, -2.0, 1.0], [4.0, 3.0, 1.5]]]
    );
}

#[test]
fn a_survey_far_from_the_origin_keeps_its_digits() {
    let folder = Folder::new();
    folder.write("in.obj", "v 500000.001 4000000 10\nv 500000.501 4000000.5 10.5\nv 500001.001 4000001 11\n");
    folder.ok("warp in.obj --split 0.4,0.25,0.5 --backend cpu -o out.ply");
    convert(&folder, "out.ply", "out.obj");
    let [x, y, _] = obj_vertices(&folder.text("out.obj"))[1];
    assert!((x - 500_000.401).abs() < 1e-4 && (y - 4_000_000.25).abs() < 1e-4, "{x} {y}");
}

#[test]
fn glb_is_valid_and_carries_its_materials() {
    use gltf_json::validation::Validate;
    let folder = painted();
    convert(&folder, "in.obj", "out.glb");
    let bytes = folder.read("out.glb");
    let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
    assert_eq!((&bytes[..4], word(8)), (&b"glTF"[..], bytes.len()));
    let (text, data) = (&bytes[20..20 + word(12)], &bytes[28 + word(12)..]);
    let root: gltf_json::Root = serde_json::from_slice(text).unwrap();
    root.validate(&root, gltf_json::Path::new, &mut |path, fault| panic!("{}: {fault}", path()));
    let json: serde_json::Value = serde_json::from_slice(text).unwrap();
    let view = |index: &serde_json::Value| {
        let view = &json["bufferViews"][index.as_u64().unwrap() as usize];
        &data[view["byteOffset"].as_u64().unwrap() as usize..]
            [..view["byteLength"].as_u64().unwrap() as usize]
    };
    assert_eq!(view(&json["images"][0]["bufferView"]), folder.read("grain.png"));
    assert_eq!(
        json["materials"][1]["pbrMetallicRoughness"]["baseColorFactor"],
        serde_json::json!([0.25, 0.5, 0.75, 1.0])
    );
    let floats = |name: &str| {
        let accessor = json["meshes"][0]["primitives"][0]["attributes"][name].as_u64().unwrap() as usize;
        bytemuck::pod_collect_to_vec::<u8, f32>(view(&json["accessors"][accessor]["bufferView"]))
    };
    assert_eq!(floats("POSITION"), [0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 2.0, 0.0, 0.0, 0.0, 0.0, 2.0]);
    assert_eq!(floats("TEXCOORD_0"), [0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 0.25, 0.5]);
}

#[test]
fn the_sheet_takes_its_photograph_along() {
    let folder = painted();
    folder.ok(&format!("warp sheet --texture grain.png --detail 4 {SPLIT} --backend cpu -o out.obj"));
    assert!(
        folder.text("out.obj").starts_with("mtllib out.mtl\n")
            && folder.text("out.mtl").contains("map_Kd grain.png")
    );
}
