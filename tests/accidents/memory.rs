//! What grows with an input keeps within `--memory`, or is refused. The binary counts its own heap, so a job
//! that ends well has kept within it.

use crate::support::Folder;

/// Halvings towards the points of a grid, which overlap more the finer it is.
fn overlapping(side: u32) -> String {
    let place = |index: u32| f64::from(index) / f64::from(side);
    (0..side * side).map(|map| format!("0.5 0 0 0.5 {} {}\n", place(map % side), place(map / side))).collect()
}

#[test]
fn the_cover_of_many_overlapping_maps_is_small_and_still_fair() {
    let folder = Folder::new();
    folder.write("maps.txt", overlapping(12));
    // The system is its own mirror image about this point.
    let job = "maps.txt --center 0.9166666666666666,0.9166666666666666 --span 1e-2 --size 8 --samples 4000";
    let hits = folder.render_array(&format!("{job} --backend cpu --memory 40M"));
    let half = |is_in: fn(usize, usize) -> bool| -> f64 {
        hits.cells().filter(|&(x, y, _)| is_in(x, y)).map(|(.., hits)| hits).sum::<f64>()
    };
    for share in [half(|x, _| x < 4), half(|_, y| y < 4)] {
        assert!((share - 0.5).abs() < 0.02, "{share}");
    }
}

#[test]
fn searches_and_tables_do_not_hold_a_child_for_every_map() {
    let folder = Folder::new();
    folder.write("maps.txt", overlapping(32));
    let job = "render maps.txt --size 16 --backend cpu --memory 20M -o a.png";
    let run = folder.run(&format!("{job} --method escape --center 1,1 --span 1e-3"));
    assert!(run.stderr.contains("overlap so heavily"), "{}", run.stderr);
    // One map has nearly all the weight, so that its words are thousands long.
    let light: String = overlapping(20).lines().map(|map| format!("{map} 1e-6\n")).collect();
    folder.write("maps.txt", format!("0.99 0 0 0.99 0 0 1\n{light}"));
    folder.ok(job);
}

#[test]
fn a_zoom_that_cannot_be_reached_is_refused() {
    let folder = Folder::new();
    folder.write("slow.txt", "0.999 0 0 0.999 0 0\n0.999 0 0 0.999 1 0\n0.999 0 0 0.999 0 1\n");
    let job = "render slow.txt --center 300,300 --span 1e-3 --size 64 --backend cpu -o a.png";
    folder.fails(job, 1, &["contracts too slowly", "--span"]);
}

#[test]
fn inputs_and_what_is_made_of_them_are_refused_past_the_budget() {
    let folder = Folder::new();
    super::save_picture(&folder, "small.png", 16);
    image::GrayImage::new(4000, 4000).save(folder.path("large.png")).unwrap();
    folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 1\nf 1 2 3\n");
    // Its triangles are a hole in the file.
    let triangles: u32 = 2_000_000;
    folder.write("large.stl", [&[0; 80][..], &triangles.to_le_bytes()].concat());
    let file = std::fs::File::options().write(true).open(folder.path("large.stl")).unwrap();
    file.set_len(84 + 50 * u64::from(triangles)).unwrap();
    for job in [
        "warp large.stl --split 0.4,0.6,0.5 -o o.ply",
        "warp a.obj --split 0.4,0.6,0.5 --edge 0.05% -o o.stl",
        "warp small.png --split 0.4,0.6 --size 2000 -o o.webp",
        "warp large.png --split 0.4,0.6 -o o.png",
        "warp small.png --split 0.4,0.6 --mask large.png -o o.png",
        "warp small.png --split 0.4,0.6 --size 4000 --map o.exr",
        "warp small.png --split 0.4,0.6 --size 4000 --method chaos -o o.png",
        "warp small.png --split 0.4,0.6 --size 4000 -o o.bmp",
        "warp a.obj --split 0.4,0.6,0.5 --size 4000 -o o.png",
        "render sierpinski --size 16 --start large.png -o o.png",
        "render sponge --points 1e7 -o o.ply",
        "render sponge --voxels 512 -o o.nrrd",
    ] {
        folder.fails(&format!("{job} --backend cpu --memory 10M"), 1, &["needs --memory"]);
    }
    assert_eq!(super::tree(&folder.path("")).len(), 4);
}
