//! Shaded pictures.

use image::RgbaImage;

use super::files::{BOX, IDENTITY, SPLIT, npy, nrrd};
use crate::support::{BACKENDS, Folder, difference};

const FRONT: &str = "--yaw 0 --pitch 0 --fov 0";

fn picture(folder: &Folder, flags: &str) -> RgbaImage {
    folder.ok(&format!("warp {flags} --size 100x100 --background transparent -o out.png"));
    folder.image("out.png").into_rgba8()
}

/// The pixels that the subject covers.
fn area(picture: &RgbaImage) -> f64 {
    picture.pixels().map(|pixel| f64::from(pixel[3]) / 255.0).sum()
}

#[test]
fn silhouettes_have_the_areas_that_geometry_gives() {
    let folder = Folder::new();
    folder.write("box.obj", BOX);
    folder.write("block.nrrd", nrrd("type: uchar\nsizes: 4 4 4\nspacings: 1 1 2\nencoding: raw", &[5; 64]));
    // The fit fills 92 pixels. The box is half as wide as tall, and so is the block, by its spacing.
    let subjects =
        [("box.obj", 0.5), ("block.nrrd", 0.5), ("sphere --detail 96", std::f64::consts::FRAC_PI_4)];
    for (backend, (subject, share)) in
        BACKENDS.into_iter().flat_map(|backend| subjects.map(|subject| (backend, subject)))
    {
        let area = area(&picture(&folder, &format!("{subject} {IDENTITY} {FRONT} --backend {backend}")));
        assert!((area / (92.0 * 92.0 * share) - 1.0).abs() < 0.03, "{backend} {subject}: {area}");
    }
}

#[test]
fn the_backends_draw_alike() {
    let folder = Folder::new();
    folder.ok(&format!("warp spheres --detail 24 {IDENTITY} --backend cpu -o shells.ply"));
    folder.ok(&format!("warp spheres --detail 24 {IDENTITY} --backend cpu -o ball.vox"));
    for subject in [
        "spheres --detail 48 --cut z",
        "ball.vox --cut 1,1,0",
        "shells.ply --cut x --cut-at 0.6",
        "sheet --detail 32",
    ] {
        let [gpu, cpu] =
            BACKENDS.map(|backend| picture(&folder, &format!("{subject} {SPLIT} --backend {backend}")));
        let other = picture(&folder, &format!("{subject} --split 0.45,0.55,0.45 --backend cpu"));
        let (apart, control) = (difference(&gpu, &cpu), difference(&other, &cpu));
        assert!(apart < 0.5 && control > 3.0, "{subject}: {apart}, {control}");
    }
}

#[test]
fn a_cut_shows_the_inside_and_caps_a_closed_mesh() {
    let folder = Folder::new();
    folder.write("box.obj", BOX);
    for backend in BACKENDS {
        let middle = |flags: &str| {
            picture(&folder, &format!("{flags} {IDENTITY} {FRONT} --backend {backend}"))[(50, 50)].0
        };
        let ([sea_red, ..], [red, green, blue, _]) =
            (middle("spheres --detail 48"), middle("spheres --detail 48 --cut z"));
        assert!(
            sea_red < 150 && red > 200 && green > 180 && blue < green,
            "the core is {red} {green} {blue}"
        );
        let ([_, clay_green, ..], [red, green, ..]) = (middle("box.obj"), middle("box.obj --cut z"));
        assert!(clay_green > 120 && green < 90 && red > 140, "the cap is {red} {green}");
    }
}

#[test]
fn a_texture_is_the_right_way_up() {
    let folder = Folder::new();
    let quarters = |x: u32, y: u32| {
        image::Rgb([[[255, 0, 0], [0, 255, 0]], [[0, 0, 255], [0, 0, 0]]][y as usize / 8][x as usize / 8])
    };
    image::RgbImage::from_fn(16, 16, quarters).save(folder.path("photo.png")).unwrap();
    for backend in BACKENDS {
        let drawn = picture(
            &folder,
            &format!("sheet --texture photo.png --detail 2 {IDENTITY} {FRONT} --backend {backend}"),
        );
        let strongest = |at: (u32, u32)| (0..3).max_by_key(|&channel| drawn[at][channel]).unwrap();
        assert_eq!([(25, 25), (75, 25), (25, 75)].map(strongest), [0, 1, 2]);
    }
}

#[test]
fn the_sun_casts_a_shadow() {
    let folder = Folder::new();
    // A wall, and a small square in front of its middle. The sun is up and to the left.
    let square = |half: f64, z: f64| {
        format!(
            "v -{half} -{half} {z}\nv {half} -{half} {z}\nv {half} {half} {z}\nv -{half} {half} {z}\nf -4 -3 -2 -1\n"
        )
    };
    folder.write("in.obj", square(1.0, 0.0) + &square(0.2, 0.5));
    for backend in BACKENDS {
        let drawn = picture(&folder, &format!("in.obj {IDENTITY} {FRONT} --backend {backend}"));
        assert!(f64::from(drawn[(68, 74)][0]) < 0.7 * f64::from(drawn[(32, 26)][0]));
    }
}

#[test]
fn an_empty_volume_is_no_blank_picture() {
    let folder = Folder::new();
    folder.write("in.npy", npy("|u1", "2, 2, 2", &[0; 8]));
    folder.fails(&format!("warp in.npy {SPLIT} --backend cpu -o out.png"), 1, &["blank", "--threshold"]);
    folder.fails(&format!("warp sphere {SPLIT} --zoom 0 --backend cpu -o out.png"), 2, &["zoom"]);
}
