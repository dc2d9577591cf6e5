//! The flame that flam3 or Fractorium stores in a picture.

use frond::Scene;

use super::flam3::run_flam3;
use super::{MAPS, PALETTE, flame};
use crate::support::Folder;

fn usual() -> String {
    flame(r#"name="é""#, &format!("{MAPS}{PALETTE}"))
}

/// One black pixel, with the flame in a chunk of some kind, before the pixel or after it.
fn png_with(kind: &str, keyword: &str, is_before: bool) -> Vec<u8> {
    use png::text_metadata::{ITXtChunk, TEXtChunk, ZTXtChunk};
    let mut bytes = Vec::new();
    let mut writer = png::Encoder::new(&mut bytes, 1, 1).write_header().unwrap();
    for is_text in [is_before, !is_before] {
        let mut wide = ITXtChunk::new(keyword, usual());
        (wide.compressed, wide.language_tag) = (kind == "packed iTXt", "en".into());
        match kind {
            _ if !is_text => writer.write_image_data(&[0]),
            "tEXt" => writer.write_text_chunk(&TEXtChunk::new(keyword, usual())),
            "zTXt" => writer.write_text_chunk(&ZTXtChunk::new(keyword, usual())),
            _ => writer.write_text_chunk(&wide),
        }
        .unwrap();
    }
    writer.finish().unwrap();
    bytes
}

#[test]
fn every_kind_of_text_chunk_is_read_wherever_it_lies() {
    let scene = Scene::parse(usual()).unwrap();
    for kind in ["tEXt", "zTXt", "iTXt", "packed iTXt"] {
        for (keyword, is_before) in [("flam3_genome", true), ("flam3_genome", false), ("ember_genome", true)]
        {
            assert_eq!(Scene::parse(png_with(kind, keyword, is_before)).unwrap(), scene, "{kind}");
        }
        let error = Scene::parse(png_with(kind, "Comment", true)).unwrap_err().to_string();
        assert!(error.contains("carries no scene"), "{error}");
    }
}

#[test]
fn a_damaged_chunk_is_an_error_and_the_picture_stays_a_photograph() {
    let (folder, mut bytes) = (Folder::new(), png_with("tEXt", "flam3_genome", false));
    let digit = bytes.iter().rposition(|byte| *byte == b'5').unwrap();
    bytes[digit] = b'4';
    folder.write("a.png", &bytes);
    folder.fails("info a.png", 1, &["a.png", "checksum"]);
    folder.ok("warp a.png --split 0.4,0.6 --backend cpu -o b.png");
    (0..bytes.len()).for_each(|length| assert!(Scene::parse(&bytes[..length]).is_err()));
}

#[test]
fn flam3s_pictures_are_scenes_and_photographs() {
    let folder = Folder::new();
    folder.write("in.flame", usual());
    for format in ["png", "jpg"] {
        let name = format!("theirs.{format}");
        run_flam3(&folder, "flam3-render", &[("in", "in.flame"), ("out", &name), ("format", format)])
            .unwrap();
        folder.ok(&format!("render {name} --backend cpu -o ours.png"));
        folder.ok(&format!("warp {name} --split 0.5,0.5 --filter nearest --backend cpu -o same.png"));
        let [theirs, ours, same] = [&name, "ours.png", "same.png"].map(|name| folder.image(name).into_rgb8());
        assert!(super::flam3::block_difference(&theirs, &ours) < 4.0, "{format}");
        assert!(super::flam3::block_difference(&theirs, &same) < 1.0, "{format}");
        assert!(
            folder.ok(&format!("animate {name} --frames 1 --backend cpu -o a.gif")).stderr.contains("--spin")
        );
    }
}
