//! OBJ's material libraries, on their way into a GLB.

use serde_json::{Value, json};

use super::files::IDENTITY;
use super::gltf_file::{Gltf, index, png};
use crate::support::Folder;

const TILE: [[u8; 4]; 2] = [[200, 100, 0, 255], [10, 20, 30, 255]];

/// The GLB of a triangle with this material, the material there, and the warnings.
fn converted(folder: &Folder, statements: &str) -> (Gltf, Value, String) {
    folder.write("my paints.mtl", format!("newmtl other\nKd 0 0 0\nnewmtl m 1\n{statements}\n"));
    folder.write(
        "in.obj",
        "mtllib my paints.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 1\nvt 0 0\nusemtl m 1\nf 1/1 2/1 3/1\n",
    );
    let warnings = folder.ok(&format!("warp in.obj {IDENTITY} --backend cpu -o out.glb")).stderr;
    let out = Gltf::read(&folder.read("out.glb"));
    let material = out.json["materials"][0].clone();
    (out, material, warnings)
}

#[test]
fn a_map_s_options_reach_the_glb() {
    let folder = Folder::new();
    folder.write("2 tiles.png", png(&TILE));
    let (out, material, warnings) =
        converted(&folder, "map_Kd -blendu on -s 3 2 1 -clamp on -o 0.25 0.5 0 2 tiles.png");
    let info = &material["pbrMetallicRoughness"]["baseColorTexture"];
    assert!(out.picture(info) == TILE.concat() && !warnings.contains("warning"), "{warnings}");
    // v goes to 2v + ½, so 1 − v goes to 2(1 − v) − 1½.
    assert_eq!(
        info["extensions"]["KHR_texture_transform"],
        json!({ "offset": [0.25, -1.5], "scale": [3.0, 2.0] })
    );
    assert_eq!(out.json["samplers"][index(&out.json["textures"][0]["sampler"])]["wrapT"], 33071);
    assert_eq!(out.json["extensionsUsed"], json!(["KHR_texture_transform"]));
}

#[test]
fn a_texture_is_found_under_another_machine_s_name() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("my maps")).unwrap();
    folder.write("my maps/a tile.png", png(&TILE));
    for name in [
        r"my maps\a tile.png",
        r"-s 2 .\\My Maps\\A Tile.PNG",
        r"C:\art\my maps\a tile.png",
        "\"my maps/a tile.png\" # wood",
    ] {
        let (out, material, _) = converted(&folder, &format!("MAP_KD {name}"));
        assert_eq!(
            out.picture(&material["pbrMetallicRoughness"]["baseColorTexture"]),
            TILE.concat(),
            "{name}"
        );
    }
    assert!(converted(&folder, "map_Kd no tile.png").2.contains("`no tile.png` is missing"));
}

#[test]
fn other_maps_and_factors_are_kept_or_named() {
    let (folder, normals) = (Folder::new(), [120, 130, 250, 255]);
    for (name, pixels) in [("tile", &TILE[..]), ("grey", &[[64, 64, 64, 255]]), ("normals", &[normals])] {
        folder.write(&format!("{name}.png"), png(pixels));
    }
    let maps = "map_Kd tile.png\nmap_d grey.png\nmap_Bump -bm 0.5 normals.png\nmap_Pr grey.png\nmap_Pm -imfchan r tile.png\nmap_Ke tile.png";
    let (out, material, warnings) = converted(&folder, maps);
    let pbr = &material["pbrMetallicRoughness"];
    assert_eq!(out.picture(&pbr["baseColorTexture"]), [200, 100, 0, 64, 10, 20, 30, 64]);
    assert_eq!(out.picture(&pbr["metallicRoughnessTexture"]), [255, 64, 200, 255, 255, 64, 10, 255]);
    assert_eq!(
        (out.picture(&material["normalTexture"]), &material["normalTexture"]["scale"]),
        (normals.into(), &json!(0.5))
    );
    assert_eq!(
        (out.picture(&material["emissiveTexture"]), &material["emissiveFactor"]),
        (TILE.concat(), &json!([1.0, 1.0, 1.0]))
    );
    assert!(material["alphaMode"] == "BLEND" && !warnings.contains("warning"), "{warnings}");

    let factors =
        "Kd 0,5\nTr 0.25\nNs 250\nPm 0.125\nKe 4 2 0\nNi 1.25\nKa 0 0 0\nKs 1 1 1\nbump grey.png\nPr rough";
    let (_, material, warnings) = converted(&folder, factors);
    let due =
        json!({ "baseColorFactor": [0.5, 0.5, 0.5, 0.75], "roughnessFactor": 0.5, "metallicFactor": 0.125 });
    assert_eq!(
        (&material["pbrMetallicRoughness"], &material["emissiveFactor"]),
        (&due, &json!([1.0, 0.5, 0.0]))
    );
    let due = json!({ "KHR_materials_emissive_strength": { "emissiveStrength": 4.0 }, "KHR_materials_ior": { "ior": 1.25 } });
    assert_eq!(material["extensions"], due);
    assert!(
        warnings.contains("materials' `Ks`, `bump (a height map)`") && warnings.contains("line 13: `rough`"),
        "{warnings}"
    );
}
