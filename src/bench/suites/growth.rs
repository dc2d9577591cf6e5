//! How the chaos game's cost grows with the job.

use std::f64::consts::TAU;

use crate::base::error::Result;
use crate::bench::{Bench, BenchJob};

/// A ring of small copies, whose dimension is the same for any number.
fn ring(maps: u32) -> String {
    let ratio = f64::from(maps).powf(-1.0 / 1.5);
    let row = |index: u32| {
        let (y, x) = (TAU * f64::from(index) / f64::from(maps)).sin_cos();
        format!("{ratio} 0 0 {ratio} {x} {y}\n")
    };
    (0..maps).map(row).collect()
}

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    bench.write("few.txt", ring(4))?;
    bench.write("many.txt", ring(40))?;
    let ((small, _), (large, _)) = (bench.size(320, 320), bench.size(1012, 1012));
    let job = |work: &str, flags: String| BenchJob::new(work, format!("render --method chaos {flags}"));
    let devices = bench.machine.backends();
    let base = bench.compare(&job("4 maps", format!("few.txt --size {small} --samples 40")), &devices)?;
    for (what, flags) in [
        ("pixels, with the same points", format!("few.txt --size {large} --samples 4")),
        ("samples", format!("few.txt --size {small} --samples 400")),
        ("maps", format!("many.txt --size {small} --samples 40")),
    ] {
        let rows = bench.compare(&job(&format!("10 times the {what}"), flags), &devices)?;
        for ((device, base), row) in devices.iter().zip(&base).zip(rows) {
            bench.figure(
                format!("kernel time for 10 times the {what}"),
                device,
                row.kernel() / base.kernel(),
                "×",
                None,
            );
        }
    }
    Ok(())
}
