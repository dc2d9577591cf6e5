//! Reading glTF, and putting new geometry back into it.

use std::array::from_fn;

use serde_json::{Value, json};

use super::Point;
use super::files::{BOX, IDENTITY, SPLIT, area_vector, is_closed, obj_triangles, obj_vertices, statements};
use super::gltf_file::{Gltf, assert_near, data_uri, index, list, png};
use crate::support::Folder;

const TRIANGLE: [[f32; 3]; 3] = [[0.0; 3], [2.0, 4.0, 8.0], [1.0, 2.0, 4.0]];

fn warp(folder: &Folder, file: &Gltf, flags: &str, output: &str) -> String {
    folder.write("in.gltf", file.embedded());
    folder.ok(&format!("warp in.gltf {flags} --backend cpu -o {output}")).stderr
}

fn dot(a: Point, b: Point) -> f64 {
    (0..3).map(|axis| a[axis] * b[axis]).sum()
}

fn unit(vector: Point) -> Point {
    vector.map(|value| value / dot(vector, vector).sqrt())
}

/// One node with one primitive, whose attributes are added to its positions.
fn single(mut file: Gltf, positions: &[[f32; 3]], mut primitive: Value) -> Gltf {
    primitive["attributes"]["POSITION"] = file.floats(positions).into();
    file.set(json!({ "nodes": [{ "mesh": 0 }], "meshes": [{ "primitives": [primitive] }], "scenes": [{ "nodes": [0] }] }));
    file
}

/// [`BOX`] with no indices, and the normals of its faces.
fn hard_box() -> Gltf {
    let quads = statements(BOX, "f");
    let corner = |face: &Vec<f64>, at: usize| obj_vertices(BOX)[face[at] as usize - 1];
    let triangles =
        quads.iter().flat_map(|face| [[0, 1, 2], [0, 2, 3]].map(|ats| ats.map(|at| corner(face, at))));
    let narrow = |point: Point| point.map(|value| value as f32);
    let normals: Vec<_> =
        triangles.clone().flat_map(|corners| [narrow(unit(area_vector(corners))); 3]).collect();
    let mut file = Gltf::new();
    let attributes = json!({ "NORMAL": file.floats(&normals) });
    single(file, &triangles.flatten().map(narrow).collect::<Vec<_>>(), json!({ "attributes": attributes }))
}

#[test]
fn instances_are_transformed_in_the_world_and_go_back_into_their_nodes() {
    let (folder, mut file) = (Folder::new(), hard_box());
    // The second is mirrored, and then turned by 120° about the diagonal, which takes x to y.
    file.set(json!({ "nodes": [
        { "name": "shelf", "children": [1, 2], "matrix": [2, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 5, 0, 0, 1] },
        { "name": "left", "mesh": 0 },
        { "name": "right", "mesh": 0, "scale": [-1, 1, 3], "rotation": [0.5, 0.5, 0.5, 0.5], "translation": [0, 0, 9] },
    ] }));
    let to_world: [fn(Point) -> Point; 2] =
        [|[x, y, z]| [2.0 * x + 5.0, y, z], |[x, y, z]| [6.0 * z + 5.0, -x, y + 9.0]];
    let vertices = to_world.iter().flat_map(|place| obj_vertices(BOX).into_iter().map(place));
    folder.write("world.obj", vertices.map(|[x, y, z]| format!("v {x} {y} {z}\n")).collect::<String>());
    folder.ok(&format!("warp world.obj {SPLIT} --backend cpu -o due.obj"));
    let due = obj_vertices(&folder.text("due.obj"));
    warp(&folder, &file, SPLIT, "out.glb");
    let out = Gltf::read(&folder.read("out.glb"));
    for (node, place) in (1..).zip(to_world) {
        let moved =
            |old: Point| due[8 * (node - 1) + obj_vertices(BOX).iter().position(|&at| at == old).unwrap()];
        let found: Vec<Point> = out.attribute(node, "POSITION").into_iter().map(place).collect();
        assert_near(&found, &file.attribute(1, "POSITION").into_iter().map(moved).collect::<Vec<_>>());
        // The split keeps each face square to its axis, so creases and facing show in the normals.
        assert_near(&out.attribute(node, "NORMAL"), &file.attribute(1, "NORMAL"));
        let facing: Vec<_> =
            out.corners(node, "POSITION").into_iter().flat_map(|at| [unit(area_vector(at)); 3]).collect();
        assert_near(&facing, &file.attribute(1, "NORMAL"));
    }
    file.json["nodes"][2]["mesh"] = 1.into();
    assert_eq!(out.json["nodes"], file.json["nodes"]);

    folder.ok(&format!("warp in.gltf {SPLIT} --edge 8% --backend cpu -o out.obj"));
    let (text, volume) =
        (folder.text("out.obj"), |&corners: &[Point; 3]| dot(corners[0], area_vector(corners)));
    let (triangles, left) =
        (obj_triangles(&text), statements(text.split("o right").next().unwrap(), "f").len());
    for part in [&triangles[..left], &triangles[left..]] {
        assert!(part.len() > 12 && is_closed(part) && part.iter().map(volume).sum::<f64>() > 1.0);
    }
}

#[test]
fn all_but_the_geometry_stays_and_images_come_inside() {
    let (folder, mut file) = (Folder::new(), Gltf::new());
    let pictures = [1, 2, 3].map(|level| png(&[[level; 4]]));
    let attributes = json!({
        "TEXCOORD_0": file.floats(&[[0.1, 0.2], [0.3, 0.4], [0.5, 0.6]]),
        "TEXCOORD_1": file.floats(&[[0.7, 0.8], [0.9, 1.0], [1.1, 1.2]]),
        "COLOR_0": file.floats(&[[0.25, 0.5, 0.75]; 3]),
        "_Heat": file.floats(&[[1.0], [2.0], [3.0]]),
    });
    let mut file =
        single(file, &TRIANGLE, json!({ "attributes": attributes, "material": 0, "extras": { "a": 1 } }));
    let (inside, table) = (file.view(&pictures[2]), file.view(b"of no known kind"));
    let rest = json!({
        "nodes": [{ "mesh": 0, "extras": { "b": [2] } }, { "camera": 0, "extensions": { "KHR_lights_punctual": { "light": 0 } } }],
        "scenes": [{ "nodes": [0, 1], "name": "day" }],
        "cameras": [{ "type": "perspective", "perspective": { "yfov": 0.5, "znear": 0.25 } }],
        "materials": [{ "occlusionTexture": { "index": 0, "texCoord": 1 }, "extensions": { "KHR_materials_sheen": { "sheenColorTexture": { "index": 1 } } } }],
        "textures": [{ "source": 0, "sampler": 0 }, { "source": 2 }],
        "samplers": [{ "wrapS": 33648, "magFilter": 9728 }],
        "extensionsUsed": ["KHR_lights_punctual", "KHR_materials_sheen", "OWN_table"],
        "extensions": { "KHR_lights_punctual": { "lights": [{ "type": "point" }] }, "OWN_table": { "values": table } },
    });
    file.set(rest.clone());
    file.json["images"] = json!([{ "uri": "caf%C3%A9%20tile.png" }, { "uri": data_uri(&pictures[1]) }, { "bufferView": inside, "mimeType": "image/png" }]);
    folder.write("café tile.png", &pictures[0]);
    folder.write("my data.bin", &file.buffer);
    folder.write("in.gltf", format!("\u{feff}{}", file.text("my%20data.bin")));
    assert!(
        !folder.ok("warp in.gltf --split 0.4,0.6,0.25 --backend cpu -o out.gltf").stderr.contains("warning")
    );
    folder.ok(&format!("warp out.gltf {IDENTITY} --backend cpu -o out.glb"));
    let out = Gltf::read(&folder.read("out.glb"));
    rest.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(out.json[key], *value));
    assert!(list(&out.json["images"]).iter().map(|image| out.bytes(&image["bufferView"])).eq(&pictures));
    assert_eq!(
        (out.bytes(&table.into()), &out.primitive(0)["extras"]),
        (&b"of no known kind"[..], &json!({ "a": 1 }))
    );
    assert_near(&out.attribute(0, "POSITION"), &[[0.0; 3], [2.0, 4.0, 8.0], [0.8, 2.4, 2.0]]);
    for name in ["TEXCOORD_0", "TEXCOORD_1", "COLOR_0", "_Heat"] {
        let [found, due] = [&out, &file].map(|of| {
            of.bytes(&of.json["accessors"][index(&of.primitive(0)["attributes"][name])]["bufferView"])
        });
        assert_eq!(found, due, "{name}");
    }
}

#[test]
fn accessors_may_be_strided_sparse_and_normalised() {
    let (folder, mut file) = (Folder::new(), Gltf::new());
    let view = file.view(&[[9i16, 0, 0, 0], [9, 32767, -32768, 0], [9, 5, 5, 5], [9, 7, 7, 7]]);
    file.json["bufferViews"][view]["byteStride"] = 8.into();
    let (places, values) = (file.view(&[2u8]), file.view(&[0i16, 0, 32767]));
    let sparse = json!({ "count": 1, "indices": { "bufferView": places, "componentType": 5121 }, "values": { "bufferView": values } });
    let positions = json!({ "bufferView": view, "byteOffset": 2, "componentType": 5122, "normalized": true, "count": 4, "type": "VEC3", "sparse": sparse });
    let primitive = json!({ "attributes": { "POSITION": file.push("accessors", positions) }, "indices": file.accessor(5121, &[[2u8], [0], [1]]) });
    file.set(json!({ "meshes": [{ "primitives": [primitive] }] }));
    warp(&folder, &file, IDENTITY, "out.obj");
    assert_eq!(obj_triangles(&folder.text("out.obj")), [[[0.0, 0.0, 1.0], [0.0; 3], [1.0, -1.0, 0.0]]]);
}

#[test]
fn every_mode_is_read_and_written() {
    let folder = Folder::new();
    let modes = [
        "p 1|p 2|p 3|p 4",
        "l 1 2|l 3 4",
        "l 1 2|l 2 3|l 3 4|l 4 1",
        "l 1 2|l 2 3|l 3 4",
        "f 1 2 3",
        "f 1 2 3|f 2 4 3",
        "f 1 2 3|f 1 3 4",
    ];
    for (mode, due) in modes.into_iter().enumerate() {
        let corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0; 3]];
        warp(&folder, &single(Gltf::new(), &corners, json!({ "mode": mode })), IDENTITY, "out.glb");
        folder.ok(&format!("warp out.glb {IDENTITY} --backend cpu -o out.obj"));
        let text = folder.text("out.obj");
        let elements = text.lines().filter(|line| !line.starts_with('v'));
        let elements =
            elements.map(|line| line.split(' ').map(|word| &word[..1]).collect::<Vec<_>>().join(" "));
        assert_eq!(elements.collect::<Vec<_>>().join("|"), due);
    }
}

#[test]
fn normals_are_smooth_across_a_seam_and_tangents_follow_the_texture() {
    let (folder, mut file) = (Folder::new(), Gltf::new());
    // A roof, whose two sides repeat the ridge. The second side's texture is mirrored.
    let positions = [
        [-1.0, 0.0, 0.0],
        [0.0, 0.0, 1.0],
        [0.0, 1.0, 1.0],
        [1.0, 0.0, 0.0],
        [0.0, 1.0, 1.0],
        [0.0, 0.0, 1.0],
    ];
    let attributes = json!({
        "NORMAL": file.floats(&[[0.0, 1.0, 0.0]; 6]),
        "TANGENT": file.floats(&[[0.0, 0.0, 1.0, 1.0]; 6]),
        "TEXCOORD_0": file.floats(&[[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]]),
    });
    warp(&folder, &single(file, &positions, json!({ "attributes": attributes })), IDENTITY, "out.glb");
    let (out, up) = (Gltf::read(&folder.read("out.glb")), [0.0, 0.0, 1.0]);
    assert_near(
        &out.attribute(0, "NORMAL"),
        &[unit([-1.0, 0.0, 1.0]), up, up, unit([1.0, 0.0, 1.0]), up, up],
    );
    let tangents = out.attribute::<4>(0, "TANGENT");
    let [right, left] = [[1.0, 0.0, 0.0], [-1.0, 0.0, 0.0]];
    let along: Vec<Point> = tangents.iter().map(|tangent| from_fn(|axis| tangent[axis])).collect();
    assert_near(&along, &[unit([1.0, 0.0, 1.0]), right, right, unit([-1.0, 0.0, 1.0]), left, left]);
    assert!(tangents.iter().map(|tangent| tangent[3]).eq([1.0, 1.0, 1.0, -1.0, -1.0, -1.0]));
}

#[test]
fn a_skinned_and_morphed_mesh_is_transformed_in_its_rest_pose() {
    let (folder, mut file) = (Folder::new(), Gltf::new());
    let attributes = json!({
        "JOINTS_0": file.accessor(5123, &[[0u16, 0, 0, 0], [1, 0, 0, 0], [0, 1, 0, 0]]),
        "WEIGHTS_0": file.floats(&[[1.0, 0.0, 0.0, 0.0], [1.0, 0.0, 0.0, 0.0], [0.5, 0.5, 0.0, 0.0]]),
    });
    let shifts = [[0.0; 3], [0.0; 3], [0.0, 4.0, 0.0]];
    let targets = json!([{ "POSITION": file.floats(&shifts) }]);
    // The second joint and half of the morph bring these to TRIANGLE.
    let bound = [[0.0; 3], [2.0, 4.0, 2.0], [1.0, 0.0, 1.0]];
    let mut file = single(file, &bound, json!({ "attributes": attributes, "targets": targets }));
    let bind = |z: f32| from_fn::<f32, 16, _>(|at| if at == 14 { z } else { f32::from(at % 5 == 0) });
    let (binds, times, places) = (
        file.floats(&[bind(0.0), bind(-1.0)]),
        file.floats(&[[0.0], [1.0]]),
        file.floats(&[[0.0; 3], [7.0; 3]]),
    );
    file.set(json!({
        "nodes": [{ "mesh": 0, "skin": 0, "weights": [0.5] }, { "children": [2] }, { "translation": [0, 0, 7] }],
        "scenes": [{ "nodes": [0, 1] }],
        "skins": [{ "joints": [1, 2], "inverseBindMatrices": binds }],
        "animations": [{
            "samplers": [{ "input": times, "output": places }],
            "channels": [{ "sampler": 0, "target": { "node": 2, "path": "translation" } }],
        }],
    }));
    let split = "--split 0.4,0.6,0.25";
    assert!(warp(&folder, &file, split, "out.obj").contains("animations or skins or morph targets"));
    assert_near(&obj_vertices(&folder.text("out.obj")), &[[0.0; 3], [2.0, 4.0, 8.0], [0.8, 2.4, 2.0]]);
    assert!(warp(&folder, &file, split, "out.glb").contains("animations and skins and morph targets"));
    let out = Gltf::read(&folder.read("out.glb"));
    assert_near(&out.attribute(0, "POSITION"), &[[0.0; 3], [2.0, 4.0, 2.0], [0.8, 0.4, -1.0]]);
    assert_near(
        &out.rows(&out.primitive(0)["targets"][0]["POSITION"]),
        &shifts.map(|shift| shift.map(f64::from)),
    );
    assert_eq!(out.rows(&out.json["animations"][0]["samplers"][0]["output"]), [[0.0; 3], [7.0; 3]]);
    assert_eq!(out.rows::<16>(&out.json["skins"][0]["inverseBindMatrices"])[1][14], -1.0);

    warp(&folder, &file, &format!("{IDENTITY} --edge 60%"), "out.glb");
    let out = Gltf::read(&folder.read("out.glb"));
    assert_eq!(out.attribute(0, "JOINTS_0")[2..4], [[0.0, 1.0, 0.0, 0.0]; 2]);
    assert_eq!(out.attribute(0, "WEIGHTS_0")[2..4], [[0.5, 0.5, 0.0, 0.0]; 2]);
}

#[test]
fn other_formats_get_the_default_scene_with_each_of_its_instances() {
    let (folder, mut file) = (Folder::new(), single(Gltf::new(), &TRIANGLE, json!({})));
    let instances =
        json!({ "attributes": { "TRANSLATION": file.floats(&[[10.0, 0.0, 0.0], [20.0, 0.0, 0.0]]) } });
    file.set(json!({
        "nodes": [{ "mesh": 0 }, { "mesh": 0, "extensions": { "EXT_mesh_gpu_instancing": instances } }],
        "scenes": [{ "nodes": [0] }, { "nodes": [1] }], "scene": 1, "extensionsUsed": ["EXT_mesh_gpu_instancing"],
    }));
    warp(&folder, &file, IDENTITY, "out.glb");
    let out = Gltf::read(&folder.read("out.glb"));
    assert_eq!((list(&out.json["meshes"]).len(), &out.json["scenes"]), (3, &file.json["scenes"]));
    assert!(
        folder
            .ok(&format!("warp out.glb {IDENTITY} --backend cpu -o out.obj"))
            .stderr
            .contains("other scenes")
    );
    let firsts: Vec<Point> =
        obj_triangles(&folder.text("out.obj")).iter().map(|corners| corners[0]).collect();
    assert_eq!(
        (firsts, obj_vertices(&folder.text("out.obj")).len()),
        (vec![[10.0, 0.0, 0.0], [20.0, 0.0, 0.0]], 6)
    );
}

#[test]
fn textures_reach_obj_and_pictures_with_their_transform() {
    let (folder, mut file) = (Folder::new(), Gltf::new());
    let attributes = json!({ "TEXCOORD_1": file.floats(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]) });
    let corners = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    let mut file = single(file, &corners, json!({ "attributes": attributes, "material": 0 }));
    // A quarter turn takes (u, v) to (v, −u), and all of the triangle into the second texel.
    let transform =
        json!({ "scale": [0.5, 0.125], "rotation": std::f64::consts::FRAC_PI_2, "offset": [0.75, 1] });
    let info = |index| json!({ "index": index, "texCoord": 1, "extensions": { "KHR_texture_transform": transform } });
    let picture = png(&[[0, 0, 255, 255], [255, 255, 0, 255]]);
    let pbr = json!({ "baseColorFactor": [0, 1, 1, 1], "baseColorTexture": info(0), "metallicRoughnessTexture": info(1) });
    file.set(json!({
        "materials": [{ "name": "two\nlines", "pbrMetallicRoughness": pbr }], "textures": [{ "source": 0 }, { "source": 1 }],
        "images": [{ "uri": data_uri(&picture) }, { "uri": data_uri(&png(&[[1, 2, 3, 255]])) }],
    }));
    warp(&folder, &file, IDENTITY, "out.obj");
    assert_eq!(statements(&folder.text("out.obj"), "vt"), [[0.75, 0.0], [0.75, 0.5], [0.875, 0.0]]);
    let library = folder.text("out.mtl");
    let named = |keyword: &str| library.lines().find_map(|line| line.strip_prefix(keyword)).unwrap();
    assert_eq!(
        (named("newmtl "), named("Kd "), folder.read(named("map_Kd "))),
        ("two lines", "0 1 1", picture)
    );
    assert_eq!(
        ["map_Pr ", "map_Pm "].map(|keyword| folder.image(named(keyword)).into_luma8().into_raw()),
        [[2], [3]]
    );
    warp(&folder, &file, &format!("{IDENTITY} --size 24x24 --background transparent"), "out.png");
    let picture = folder.image("out.png").into_rgba8();
    let solid: Vec<_> = picture.pixels().filter(|pixel| pixel[3] == 255).collect();
    assert!(solid.len() > 20 && solid.iter().all(|pixel| pixel[1] / 2 > pixel[0].max(pixel[2])), "{solid:?}");
}

#[test]
fn a_buffer_is_an_input_like_any_other() {
    let (folder, file) = (Folder::new(), single(Gltf::new(), &TRIANGLE, json!({})));
    std::fs::create_dir(folder.path("inner")).unwrap();
    folder.write("data.stl", &file.buffer);
    folder.write("inner/in.gltf", file.text("%2E%2E/data.stl"));
    let command = format!("warp inner/in.gltf {SPLIT} --backend cpu");
    folder.fails(&format!("{command} -o out.stl"), 1, &["buffers[0]", "--follow-paths"]);
    folder.fails(&format!("{command} --follow-paths -o data.stl"), 2, &["--overwrite-input"]);
    folder.ok(&format!("{command} --follow-paths -o out.stl"));
}

#[test]
fn what_cannot_be_read_is_named() {
    let folder = Folder::new();
    let huge = json!({ "componentType": 5126, "count": 90_000_000, "type": "VEC3" });
    for (fields, words) in [
        (json!({ "extensionsRequired": ["KHR_draco_mesh_compression"] }), ["Draco", "gltf-transform"]),
        (json!({ "extensionsRequired": ["EXT_meshopt_compression"] }), ["meshopt", "gltf-transform"]),
        (json!({ "asset": { "version": "1.0" } }), ["glTF 1.0", "gltf-pipeline"]),
        (json!({ "nodes": [{ "mesh": 0, "children": [0] }] }), ["nodes[0]", "circle"]),
        (json!({ "nodes": [{ "mesh": 4 }] }), ["nodes[0]", "no meshes[4]"]),
        (json!({ "nodes": [{ "mesh": 0, "scale": 2 }] }), ["`scale` is 2", "3 numbers"]),
        (
            json!({ "bufferViews": [{ "buffer": 0, "byteLength": 35 }] }),
            ["accessors[0]", "claims 3 elements"],
        ),
        (json!({ "accessors": [huge] }), ["the mesh", "--memory"]),
    ] {
        let mut file = single(Gltf::new(), &TRIANGLE, json!({}));
        file.set(fields);
        folder.write("in.gltf", file.embedded());
        folder.fails(&format!("warp in.gltf {SPLIT} --memory 100M --backend cpu -o out.glb"), 1, &words);
    }
}
