//! The kernels under a second shader compiler. `WGPU_BACKEND=gl tests/run` tries all of them so.

use crate::support::{Folder, Run};

#[test]
fn opengl_draws_what_the_cpu_draws() {
    let folder = Folder::new();
    super::write_photos(&folder);
    // Where points of several colours meet in a pixel, each backend picks one at random.
    let methods = [
        "chaos",
        "stratified",
        "escape",
        "lookahead",
        "fixed-point --coloring set",
        "photocopy --coloring set",
        "debruijn",
    ];
    let renders = methods.map(|method| format!("render dragon --samples 500 --method {method}"));
    let others = [
        "render flame --samples 500",
        "warp photo.jpg --preset bilinear",
        "warp sphere --detail 32 --split 0.4,0.6,0.5",
    ];
    for job in renders.iter().map(String::as_str).chain(others) {
        let mut command = folder.command(&format!("{job} --size 64 --backend gpu -o gl.png"));
        let run: Run = command.env("WGPU_BACKEND", "gl").output().unwrap().into();
        assert!(run.status == Some(0) && run.stderr.contains("(Gl, "), "{job}: {run:?}");
        folder.ok(&format!("{job} --size 64 --backend cpu -o cpu.png"));
        let [gl, cpu] = ["gl.png", "cpu.png"].map(|name| folder.image(name).into_rgb8().into_raw());
        let mean =
            |levels: &mut dyn Iterator<Item = u8>| levels.map(f64::from).sum::<f64>() / cpu.len() as f64;
        let difference = mean(&mut gl.iter().zip(&cpu).map(|(a, b)| a.abs_diff(*b)));
        assert!(difference < 0.08 * mean(&mut cpu.iter().copied()), "{job}: {difference}");
    }
}
