//! The targets for large pictures and for films.

use crate::base::error::Result;
use crate::bench::{Bench, BenchJob, Device, Goal, ResultRow};

const MEBIBYTE: f64 = 1_048_576.0;

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    for device in bench.machine.backends() {
        gigapixel(bench, &device)?;
        films(bench, &device)?;
    }
    encoding(bench)
}

fn gigapixel(bench: &mut Bench, device: &Device) -> Result<()> {
    let mut draw = |side: u32| {
        let (size, pixels) = bench.size(side, side);
        let job = BenchJob::new(format!("fern, {size}"), format!("render fern --size {size} --samples 4"));
        bench.measure(&job, device).map(|row| (row.time.median / pixels, row))
    };
    let ((modest, _), (huge, row)) = (draw(4096)?, draw(32_768)?);
    bench.figure(
        "time a pixel, for 64 times the pixels",
        device,
        huge / modest,
        "×",
        Some(Goal::AtMost(1.5)),
    );
    if let Some(bytes) = row.peak_bytes {
        let name = format!("{}: peak memory", row.work);
        bench.figure(name, device, bytes as f64 / MEBIBYTE, " MiB", Some(Goal::AtMost(1024.0)));
    }
    Ok(())
}

/// A picture that is noise all over, and one tile, so that nothing else runs beside the encoder.
fn encoding(bench: &mut Bench) -> Result<()> {
    let (size, _) = bench.size(2880, 2880);
    let job = BenchJob::new(
        "a noisy PNG",
        format!("render carpet --size {size} --samples 1 --method chaos --depth 16"),
    );
    if bench.machine.threads >= 2 {
        let [one, two] =
            [bench.measure(&job, &Device::Cpu(1))?.phases, bench.measure(&job, &Device::Cpu(2))?.phases];
        if let Some((one, two)) = one.zip(two) {
            bench.figure(
                "encoding: two threads over one",
                &Device::Cpu(2),
                one.encoding / two.encoding,
                "×",
                None,
            );
        }
    }
    Ok(())
}

/// What ten times the frames cost in compiling, and in the memory of a warp.
fn films(bench: &mut Bench, device: &Device) -> Result<()> {
    let ((size, _), short) = (bench.size(640, 360), bench.scaled(400).div_ceil(20));
    let mut measure = |frames: u32| -> Result<[ResultRow; 2]> {
        let animate = format!("animate fern dragon --size {size} --samples 2 --frames {frames}");
        let animated = bench.measure(
            &BenchJob::new(format!("a morph of {frames} frames"), animate).writing("frames/"),
            device,
        )?;
        let warp = "warp frames/%04d.png --key split=0.5,0.5:0.3,0.6";
        Ok([
            animated,
            bench.measure(
                &BenchJob::new(format!("a warp of {frames} frames"), warp).writing("out.apng"),
                device,
            )?,
        ])
    };
    let ([few, few_warped], [many, many_warped]) = (measure(short)?, measure(10 * short)?);
    let _ = std::fs::remove_dir_all(bench.path("frames"));
    if let Some((few, many)) = few.phases.zip(many.phases).filter(|(few, _)| few.compiling > 0.0) {
        bench.figure(
            "compiling, for 10 times the frames",
            device,
            many.compiling / few.compiling,
            "×",
            Some(Goal::AtMost(2.0)),
        );
    }
    if let Some((few, many)) = few_warped.peak_bytes.zip(many_warped.peak_bytes) {
        let growth = many as f64 / few as f64;
        bench.figure(
            "a warp's peak memory, for 10 times the frames",
            device,
            growth,
            "×",
            Some(Goal::AtMost(1.2)),
        );
    }
    Ok(())
}
