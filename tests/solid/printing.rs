//! 3D attractors as closed meshes, held against closed forms.

use std::collections::HashMap;
use std::sync::Mutex;

use frond::{Backend, Destination, Error, MeshSurface, Observer, Renderer, Scene};

use super::Point;
use super::files::{area_vector, is_closed, obj_triangles, stl_triangles};
use crate::support::Folder;

type Triangle = [Point; 3];

/// What a slicer finds in an STL file, and what frond said of it.
struct Print {
    triangles: Vec<Triangle>,
    said: String,
}

impl Print {
    #[track_caller]
    fn of(folder: &Folder, arguments: &str) -> Self {
        let said = folder.ok(&format!("render {arguments} --backend cpu -o out.stl")).stderr;
        let triangles = stl_triangles(&folder.read("out.stl"));
        assert!(is_closed(&triangles), "{arguments}");
        Self { triangles, said }
    }

    /// How many connected surfaces it has, and the sum of their Euler characteristics.
    fn topology(&self) -> (usize, i64) {
        let (mut numbers, mut parents) = (HashMap::new(), Vec::new());
        for triangle in &self.triangles {
            let roots = triangle.map(|corner| {
                let mut vertex = *numbers.entry(corner.map(f64::to_bits)).or_insert(parents.len());
                parents.extend((vertex == parents.len()).then_some(vertex));
                while parents[vertex] != vertex {
                    parents[vertex] = parents[parents[vertex]];
                    vertex = parents[vertex];
                }
                vertex
            });
            roots.iter().for_each(|&root| parents[root] = roots[0].min(roots[1]).min(roots[2]));
        }
        let surfaces = parents.iter().enumerate().filter(|(vertex, parent)| vertex == *parent).count();
        (surfaces, parents.len() as i64 - self.triangles.len() as i64 / 2)
    }

    #[track_caller]
    fn assert_pieces(&self, count: usize) {
        assert_eq!(self.topology().0, count);
        assert!(self.said.contains(&format!("{count} piece")), "{}", self.said);
        assert_eq!(self.said.contains("raise --thickness"), count > 1, "{}", self.said);
    }
}

/// Positive if the triangles face outwards.
fn volume(triangles: &[Triangle]) -> f64 {
    triangles
        .iter()
        .map(|corners| area_vector(*corners)[0] * corners.iter().map(|it| it[0]).sum::<f64>() / 3.0)
        .sum()
}

/// The highest corner of their box, whose lowest must be the origin.
#[track_caller]
fn sides(triangles: &[Triangle]) -> Point {
    [0, 1, 2].map(|axis| {
        let places = || triangles.as_flattened().iter().map(|corner| corner[axis]);
        assert_eq!(places().fold(f64::MAX, f64::min), 0.0);
        places().fold(0.0, f64::max)
    })
}

fn is_near(found: f64, exact: f64) -> bool {
    (found / exact - 1.0).abs() < 1e-6
}

/// A map of this scale for each place of a lattice that is kept. The places are `step` apart.
fn lattice(side: u32, scale: f64, step: f64, is_kept: impl Fn([u32; 3]) -> bool) -> String {
    let places = (0..side.pow(3)).map(|index| [index % side, index / side % side, index / side / side]);
    let map = |place: [u32; 3]| {
        let [x, y, z] = place.map(|cells| step * f64::from(cells));
        format!("[[map]]\naffine = [{scale}, 0, 0, 0, {scale}, 0, 0, 0, {scale}, {x}, {y}, {z}]\n")
    };
    "format = 1\n".to_owned() + &places.filter(|&place| is_kept(place)).map(map).collect::<String>()
}

fn middles(place: [u32; 3]) -> usize {
    place.iter().filter(|&&cell| cell == 1).count()
}

#[test]
fn the_sponge_has_the_volume_and_the_genus_of_its_level() {
    let folder = Folder::new();
    // The last has every default.
    for (level, flags) in [(1, "--voxels 3"), (2, "--voxels 9"), (3, "--voxels 27"), (4, "")] {
        let print = Print::of(&folder, &format!("sponge {flags}"));
        let genus = (21 * 20i64.pow(level) + 38 * 8i64.pow(level) - 59) / 133;
        assert!(is_near(volume(&print.triangles), 1e6 * (20.0f64 / 27.0).powi(level as i32)), "{level}");
        assert_eq!((print.topology(), sides(&print.triangles)), ((1, 2 - 2 * genus), [100.0; 3]));
    }
    // As a book prints it, and with one map less.
    folder.write("typed.toml", lattice(3, 0.333, 0.3335, |place| middles(place) < 2));
    folder.write("less.toml", lattice(3, 0.333, 0.3335, |place| middles(place) < 2 && place != [1, 0, 0]));
    let is_sponge =
        |name| is_near(volume(&Print::of(&folder, &format!("{name} --voxels 27 --mm 27")).triangles), 8000.0);
    assert!(is_sponge("typed.toml") && !is_sponge("less.toml"));
}

#[test]
fn a_cube_is_whole_at_any_count_of_voxels_even_if_its_pieces_overlap() {
    let folder = Folder::new();
    for (scale, voxels) in [(0.5, 1), (0.5, 13), (0.5, 16), (0.8, 13)] {
        folder.write("in.toml", lattice(2, scale, 1.0 - scale, |_| true));
        let print = Print::of(&folder, &format!("in.toml --voxels {voxels} --millimeters 20"));
        assert!(is_near(volume(&print.triangles), 8000.0) && print.topology() == (1, 2), "{scale} {voxels}");
        assert!(!print.said.contains("cavit"));
    }
}

#[test]
fn cantor_dust_has_eight_times_the_pieces_at_each_level_until_thickness_joins_them() {
    let folder = Folder::new();
    folder.write("in.toml", lattice(3, 1.0 / 3.0, 1.0 / 3.0, |place| middles(place) == 0));
    for level in 1..=3 {
        Print::of(&folder, &format!("in.toml --voxels {}", 3u32.pow(level))).assert_pieces(8usize.pow(level));
    }
    for (thickness, pieces) in [(7, 64), (14, 8), (35, 1)] {
        let print = Print::of(&folder, &format!("in.toml --voxels 27 --thickness {thickness}"));
        print.assert_pieces(pieces);
        assert_eq!(sides(&print.triangles), [100.0; 3]);
    }
}

#[test]
fn sealed_cavities_are_filled_and_are_no_pieces() {
    let folder = Folder::new();
    folder.write("in.toml", lattice(3, 1.0 / 3.0, 1.0 / 3.0, |place| middles(place) < 3));
    let print = Print::of(&folder, "in.toml --voxels 9");
    print.assert_pieces(1);
    assert!(is_near(volume(&print.triangles), 1e6) && print.said.contains("27 sealed cavities filled"));
}

#[test]
fn a_line_that_is_seldom_drawn_becomes_a_round_rod_of_the_thickness() {
    let folder = Folder::new();
    let map = |y: f64, weight: f64| {
        format!("[[map]]\naffine = [0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0, {y}, 0]\nweight = {weight}\n")
    };
    folder.write("in.toml", format!("format = 1\n{}{}", map(0.0, 1.0), map(0.5, 1e-9)));
    // 91 voxels and a ball of 10 make 100. The rod is a cylinder with a half ball on each end.
    let print = Print::of(&folder, "in.toml --voxels 91 --mm 50 --thickness 5 --surface smooth");
    let ([x, y, z], exact) = (sides(&print.triangles), std::f64::consts::PI * 6.25 * (45.0 + 10.0 / 3.0));
    assert!(is_near(z, 50.0) && (x - 5.0).abs() < 0.25 && (y - 5.0).abs() < 0.25, "{x} {y} {z}");
    assert!((volume(&print.triangles) / exact - 1.0).abs() < 0.05);
    // Steps would have 4/π of the area.
    let area: f64 =
        print.triangles.iter().map(|it| area_vector(*it).iter().map(|x| x * x).sum::<f64>().sqrt()).sum();
    assert!((area / (std::f64::consts::PI * 5.0 * 50.0) - 1.0).abs() < 0.05, "{area}");
    // With no thickness it is not smoothed away, and it stands as the camera says.
    let thin = Print::of(&folder, "in.toml --voxels 50 --mm 50 --surface smooth --up z").triangles;
    assert!(is_near(sides(&thin)[1], 50.0) && (45.0..55.0).contains(&volume(&thin)), "{}", volume(&thin));
}

#[test]
fn attractors_whose_parts_barely_touch_are_one_piece() {
    let folder = Folder::new();
    for arguments in
        ["tetrahedron --voxels 32", "tetrahedron --voxels 23 --surface blocks", "fern-3d --voxels 64"]
    {
        let print = Print::of(&folder, arguments);
        print.assert_pieces(1);
        assert!(volume(&print.triangles) > 0.0);
        assert!(is_near(sides(&print.triangles).into_iter().fold(0.0, f64::max), 100.0));
    }
}

/// `count` rows of three numbers, which start `stride` bytes apart.
fn rows<T>(bytes: &[u8], count: usize, stride: usize, number: fn([u8; 4]) -> T) -> Vec<[T; 3]> {
    (0..count)
        .map(|row| [0, 4, 8].map(|at| number(bytes[stride * row + at..][..4].try_into().unwrap())))
        .collect()
}

fn indexed(positions: &[[f32; 3]], indices: &[[u32; 3]]) -> Vec<Triangle> {
    indices.iter().map(|face| face.map(|vertex| positions[vertex as usize].map(f64::from))).collect()
}

#[test]
fn every_format_holds_the_same_solid() {
    let (folder, flags) = (Folder::new(), "fern-3d --voxels 24 --thickness 9 --palette red,blue");
    let stl = Print::of(&folder, flags).triangles;
    for output in ["out.obj", "out.ply", "out.glb", "out.gltf", "text.ply --ascii"] {
        folder.ok(&format!("render {flags} --backend cpu -o {output}"));
    }
    let single = |corners: &Triangle| corners.map(|corner| corner.map(|value| f64::from(value as f32)));
    assert_eq!(obj_triangles(&folder.text("out.obj")).iter().map(single).collect::<Vec<_>>(), stl);
    for (name, millimetres) in [("out.ply", 1.0), ("text.ply", 1.0), ("out.gltf", 1e3f64)] {
        folder.ok(&format!("warp {name} --split 0.5,0.5,0.5 --backend cpu -o back.stl"));
        let back = stl_triangles(&folder.read("back.stl"));
        assert!(
            is_closed(&back) && (millimetres.powi(3) * volume(&back) / volume(&stl) - 1.0).abs() < 1e-4,
            "{name}"
        );
    }

    let glb = folder.read("out.glb");
    let [_, length, text_length] = rows(&glb[4..], 1, 0, u32::from_le_bytes)[0].map(|it| it as usize);
    assert_eq!(length, glb.len());
    let root: serde_json::Value = serde_json::from_slice(&glb[20..][..text_length]).unwrap();
    let view = |index: usize| {
        &glb[28 + text_length + root["bufferViews"][index]["byteOffset"].as_u64().unwrap() as usize..]
    };
    let count = |index: usize| root["accessors"][index]["count"].as_u64().unwrap() as usize;
    let triangles = indexed(
        &rows(view(0), count(0), 12, f32::from_le_bytes),
        &rows(view(2), count(2) / 3, 12, u32::from_le_bytes),
    );
    // It is in metres with y up, and they are in millimetres with z up.
    let ([x, y, z], [width, depth, height]) = (sides(&triangles), sides(&stl));
    assert!(is_near(height, 100.0) && is_near(y, 0.1) && is_near(1e3 * x, width) && is_near(1e3 * z, depth));
    assert!(is_closed(&triangles) && (1e9 * volume(&triangles) / volume(&stl) - 1.0).abs() < 1e-5);
    // The fern goes from the palette's start at its foot to its end at its tip.
    let colors = &view(1).as_chunks::<8>().0[..count(1)];
    let heights = rows(view(0), count(0), 12, f32::from_le_bytes);
    for (position, color) in
        heights.iter().zip(colors).filter(|(position, _)| !(0.003..0.099).contains(&position[1]))
    {
        assert_eq!(color[5] > color[1], position[1] > 0.05, "{position:?} {color:?}");
    }
}

#[test]
fn maps_that_do_not_suit_splitting_still_give_a_solid() {
    let folder = Folder::new();
    // A cube of pieces that overlap. One is turned, and one barely shrinks.
    let turned = "[[map]]\naffine = [0.4, -0.3, 0, 0.3, 0.4, 0, 0, 0, 0.5, 0.45, 0.15, 0.25]\n";
    let slow = "[[map]]\naffine = [0.99999, 0, 0, 0, 0.99999, 0, 0, 0, 0.99999, 0, 0, 0]\nweight = 0.001\n";
    folder.write(
        "slow.toml",
        lattice(2, 0.6, 0.4, |_| true).replacen("[[map]]", &format!("{slow}{turned}[[map]]"), 1),
    );
    let print = Print::of(&folder, "slow.toml --voxels 12 --surface blocks");
    assert!(
        print.said.contains("too many pieces") && is_near(volume(&print.triangles), 1e6),
        "{}",
        print.said
    );

    let growing = "[[map]]\naffine = [1.1, 0, 0, 0, 1.1, 0, 0, 0, 1.1, 0, 0, 0]\nweight = 0.05\n";
    folder.write("unbounded.toml", lattice(2, 0.5, 0.5, |_| true) + growing);
    let print = Print::of(&folder, "unbounded.toml --voxels 12 --points 50000");
    assert!(print.said.contains("only on average") && volume(&print.triangles) > 0.0, "{}", print.said);
}

#[test]
fn what_cannot_be_printed_is_refused_with_its_cause() {
    let folder = Folder::new();
    folder.write("point.toml", lattice(1, 0.5, 0.0, |_| true));
    for (arguments, status, words) in [
        ("fern", 1, &["2D"][..]),
        ("point.toml", 1, &["single point"]),
        ("sponge --mm 0", 2, &["millimetres"]),
        ("sponge --thickness=-1", 2, &["thickness"]),
        ("sponge --mm 10 --thickness 6", 2, &["--thickness", "--millimetres"]),
        ("sponge --voxels 2048 --memory 2G", 1, &["--memory"]),
    ] {
        folder.fails(&format!("render {arguments} --backend cpu -o out.stl"), status, words);
    }
    assert!(!folder.path("out.stl").exists());
}

/// Cancels once the job is so far on.
struct Impatient {
    limit: f64,
    done: Mutex<f64>,
}

impl Observer for Impatient {
    fn progress(&self, done: f64) {
        *self.done.lock().unwrap() = done;
    }

    fn is_cancelled(&self) -> bool {
        *self.done.lock().unwrap() > self.limit
    }
}

#[test]
fn the_library_makes_a_solid_and_can_be_cancelled_at_any_stage() {
    let (folder, renderer) = (Folder::new(), Renderer::new(Backend::Cpu).unwrap());
    let mut destination = Destination::new(folder.path("out.obj"));
    (destination.voxels, destination.surface) = (Some(9), Some(MeshSurface::Smooth));
    let run = |limit: f64| {
        renderer.render_to(
            &Scene::preset("sponge").unwrap(),
            &destination,
            &Impatient { limit, done: Mutex::new(0.0) },
        )
    };
    for limit in [0.1, 0.45, 0.55, 0.9] {
        assert!(matches!(run(limit), Err(Error::Cancelled)), "{limit}");
        assert_eq!(folder.path("").read_dir().unwrap().count(), 0);
    }
    assert!(run(2.0).unwrap().to_string().starts_with("1 piece, 100×100×100 mm"));
    assert!(is_closed(&obj_triangles(&folder.text("out.obj"))));
}
