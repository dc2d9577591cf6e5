//! Every method on every device.

use super::write_flames;
use crate::base::error::Result;
use crate::bench::{Bench, BenchJob};

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let ((size, _), (small, _), detail) = (bench.size(480, 270), bench.size(320, 180), bench.scaled(96));
    write_flames(bench, &size, 40)?;
    bench
        .prepare(&format!("render dragon --size {size} --coloring escape-time --backend cpu -o photo.png"))?;
    let render =
        |work: &str, flags: &str| BenchJob::new(work, format!("render {flags} --size {size} --samples 40"));
    let draw_set = |method: &str| {
        BenchJob::new(format!("{method}, dragon"), format!("render dragon --size {small} --method {method}"))
    };
    let warp = |method: &str| {
        BenchJob::new(
            format!("warp, {method}"),
            format!("warp photo.png --preset bilinear --size {small} --method {method}"),
        )
    };
    let solid = |work: &str, shape: &str| {
        BenchJob::new(work, format!("warp {shape} --split 0.4,0.6,0.45 --detail {detail}"))
    };
    let jobs = [
        render("chaos, fern", "fern.toml --method chaos").beside_flam3("fern.flame"),
        render("stratified, fern", "fern.toml --method stratified"),
        render("debruijn, dragon", "dragon --method debruijn"),
        draw_set("escape"),
        draw_set("lookahead"),
        draw_set("fixed-point"),
        draw_set("photocopy"),
        render("formulas, cubic triangle", "rao-cubic"),
        render("flame, spherical", "spherical.flame").beside_flam3("spherical.flame"),
        warp("per-pixel"),
        warp("chaos"),
        warp("chaining"),
        warp("hybrid"),
        warp("refine"),
        render("3D attractor, fern", "fern-3d"),
        solid("mesh, sphere", "sphere").writing("out.ply"),
        solid("volume, spheres", "spheres").writing("out.nrrd"),
    ];
    let devices = bench.machine.devices();
    for job in &jobs {
        // Pixel chaining has one thread on the CPU, and no other form.
        bench.compare(job, &devices[..if job.work == "warp, chaining" { 1 } else { devices.len() }])?;
    }
    Ok(())
}
