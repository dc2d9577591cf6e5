//! No command replaces a file that it reads, by whatever flag or reference it comes to read it.

use super::{save_picture, tree};
use crate::support::Folder;

fn folder_with_inputs() -> Folder {
    let folder = Folder::new();
    for name in ["p.png", "o-p.png", "skin.png", "f/1.png", "f/2.png", "g/0002.png", "z_files/0/0_0.png"] {
        save_picture(&folder, name, 12);
    }
    folder.write("colours.txt", "255 0 0\n0 0 255\n");
    folder.write(
        "scene.toml",
        "[[map]]\naffine = [0.5, 0, 0, 0.5, 0, 0]\n[color]\npalette = \"colours.txt\"\n",
    );
    folder.write("skin.mtl", "newmtl skin\nmap_Kd skin.png\n");
    let corners = "v 0 0 0\nv 1 0 0\nv 0 1 1\nvt 0 0\nvt 1 0\nvt 0 1";
    folder.write("skin.obj", format!("mtllib skin.mtl\n{corners}\nusemtl skin\nf 1/1 2/2 3/3\n"));
    folder.write(
        "a.nhdr",
        "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 2 2 2\nencoding: raw\ndata file: b.raw\n",
    );
    folder.write("b.raw", "12345678");
    folder
}

#[test]
fn every_file_that_is_read_is_guarded_until_leave_is_given() {
    let (draw, warp) = ("--size 16 --backend cpu", "--backend cpu --split 0.4,0.6");
    let copy = format!("render sierpinski {draw} --method photocopy --start");
    for (job, input) in [
        (format!("{copy} p.png -o p.png"), "p.png"),
        (format!("{copy} p.png --shard 1/1 -o p.png"), "p.png"),
        (format!("{copy} z_files/0/0_0.png -o z.dzi"), "z_files/0/0_0.png"),
        (format!("render fern {draw} --palette colours.txt --keep colours.txt -o new.png"), "colours.txt"),
        (format!("animate sierpinski {draw} --frames 2 --start p.png -o p.png"), "p.png"),
        ("convert fern --palette colours.txt -o colours.txt".into(), "colours.txt"),
        ("convert scene.toml -o colours.txt".into(), "colours.txt"),
        (format!("warp p.png {warp} --mask skin.png -o skin.png"), "skin.png"),
        (format!("warp p.png o-p.png {warp} -o o.png"), "o-p.png"),
        (format!("warp f/ {warp} --fps 2 -o f/%d.png"), "f/1.png"),
        (format!("warp f/%d.png {warp} -o f/2.png"), "f/2.png"),
        (format!("warp f/ {warp},0.5 --size 16 -o f/2.png"), "f/2.png"),
        (format!("warp skin.obj {warp},0.5 --size 16 -o skin.png"), "skin.png"),
        (format!("warp a.nhdr {warp},0.1 -o b.nhdr"), "b.raw"),
    ] {
        let folder = folder_with_inputs();
        let (files, bytes) = (tree(&folder.path("")), folder.read(input));
        folder.fails(&job, 2, &["--overwrite-input"]);
        assert!(tree(&folder.path("")) == files && folder.read(input) == bytes, "{job}");
        folder.ok(&format!("{job} --overwrite-input"));
        assert!(folder.read(input) != bytes, "{job} would have done no harm");
    }
}

#[test]
fn a_later_frame_does_not_replace_an_input() {
    let folder = folder_with_inputs();
    let bytes = folder.read("g/0002.png");
    folder.fails(
        "animate g/0002.png --split 0.4,0.6 --frames 3 --backend cpu -o g/",
        2,
        &["0002.png is the input"],
    );
    assert!(folder.read("g/0002.png") == bytes);
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_on_standard_input_is_guarded() {
    let folder = folder_with_inputs();
    let mut command = folder.command("warp - --split 0.4,0.6 --backend cpu -o p.png");
    let status = command.stdin(std::fs::File::open(folder.path("p.png")).unwrap()).output().unwrap().status;
    assert_eq!(status.code(), Some(2));
}
