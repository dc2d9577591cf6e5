//! The targets for large volumes, meshes and prints: memory, and the time an element against a job a tenth as large.

use crate::base::error::{Error, Result};
use crate::bench::{Bench, BenchJob, Device, Goal};

/// A large job and a small one, each as the detail of a built-in shape.
struct SolidCase {
    element: &'static str,
    details: [u32; 2],
    dimensions: i32,
    files: [&'static str; 2],
}

const CASES: [SolidCase; 2] = [
    SolidCase { element: "voxel", details: [512, 238], dimensions: 3, files: ["in.nrrd", "out.nrrd"] },
    // 5 million triangles, and half a million.
    SolidCase { element: "triangle", details: [1292, 408], dimensions: 2, files: ["in.stl", "out.stl"] },
];

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    measure_warps(bench)?;
    measure_prints(bench)
}

/// The sponge as a closed mesh in each format. That is host work, whichever the backend.
fn measure_prints(bench: &mut Bench) -> Result<()> {
    let (voxels, device) = (bench.scaled(512), Device::Cpu(bench.machine.threads));
    for output in ["sponge.stl", "sponge.obj", "sponge.ply", "sponge.glb"] {
        let job = BenchJob::new(
            format!("{output}, {voxels} voxels across"),
            format!("render sponge --voxels {voxels}"),
        );
        let row = bench.measure(&job.writing(output), &device)?;
        std::fs::remove_file(bench.path(output))
            .map_err(|cause| Error::writing(&bench.path(output), cause))?;
        if let Some(peak) = row.peak_bytes {
            bench.figure(
                format!("peak memory for {output}"),
                &device,
                peak as f64 / 1e6,
                " MB",
                Some(Goal::AtMost(2000.0)),
            );
        }
    }
    Ok(())
}

fn measure_warps(bench: &mut Bench) -> Result<()> {
    let devices = bench.machine.backends();
    for SolidCase { element, details, dimensions, files: [input, output] } in CASES {
        // Multiples of 4, as the sphere's mesh has.
        let details = details.map(|detail| {
            if dimensions == 2 { bench.scaled(detail).next_multiple_of(4) } else { bench.scaled(detail) }
        });
        let mut measure = |detail: u32| -> Result<_> {
            bench.prepare(&format!(
                "warp sphere --detail {detail} --split 0.5,0.5,0.5 --backend cpu -o {input}"
            ))?;
            let bytes = bench
                .path(input)
                .metadata()
                .map_err(|cause| Error::reading(&bench.path(input), cause))?
                .len();
            let job = BenchJob::new(
                format!("a ball of {element}s, {detail} across"),
                format!("warp {input} --split 0.4,0.6,0.45"),
            );
            Ok((bench.compare(&job.writing(output), &devices)?, bytes as f64))
        };
        let ((large, bytes), (small, _)) = (measure(details[0])?, measure(details[1])?);
        let times = (f64::from(details[0]) / f64::from(details[1])).powi(dimensions);
        for ((device, large), small) in devices.iter().zip(large).zip(small) {
            let ratio = large.time.median / small.time.median / times;
            bench.figure(
                format!("time a {element}, against a job a tenth as large"),
                device,
                ratio,
                "×",
                Some(Goal::AtMost(1.5)),
            );
            if let Some(peak) = large.peak_bytes {
                let name = format!("peak memory for the large ball of {element}s");
                bench.figure(
                    name,
                    device,
                    peak as f64 / 1e6,
                    " MB",
                    Some(Goal::AtMost((3.0 * bytes / 1e6 + 500.0).round())),
                );
            }
        }
    }
    Ok(())
}
