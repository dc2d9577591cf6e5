//! What it costs to write a system as formulas.

use crate::base::error::Result;
use crate::bench::{Bench, BenchJob, Device, Goal};
use crate::scene::{Scene, Shape};

/// The fern's maps, with a term added to each x.
fn fern_with(term: &str) -> Result<String> {
    let (fern, mut text) = (Scene::preset("fern")?, "[parameters]\nbend = 0\n".to_owned());
    for (map, weight) in fern.maps.iter().zip(fern.probabilities()) {
        let Shape::Affine(affine) = &map.shape else { continue };
        let ([[a, b], [c, d]], [e, f]) = (affine.linear, affine.offset);
        text += &format!(
            "[[map]]\nweight = {weight}\nx = \"{a}*x + {b}*y + {e}{term}\"\ny = \"{c}*x + {d}*y + {f}\"\n"
        );
    }
    Ok(text)
}

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    bench.prepare("convert fern -o fern.txt")?;
    let (devices, (size, _)) = (bench.machine.backends(), bench.size(1920, 1080));
    let job = |work: &str, file: &str| {
        BenchJob::new(
            format!("the fern as {work}"),
            format!("render {file} --method chaos --size {size} --samples 100"),
        )
    };
    let plain = bench.compare(&job("coefficients", "fern.txt"), &devices)?;
    // Affine formulas are recognised as such. A term that happens to be 0 keeps them formulas.
    for (work, term) in [("formulas", ""), ("formulas with a term 0·x·y", " + bend*x*y")] {
        bench.write("formulas.toml", fern_with(term)?)?;
        let rows = bench.compare(&job(work, "formulas.toml"), &devices)?;
        for ((device, plain), row) in devices.iter().zip(&plain).zip(rows) {
            let target = Goal::AtMost(if matches!(device, Device::Cpu(_)) { 2.0 } else { 1.3 });
            let cost = row.time.median / plain.time.median;
            bench.figure(format!("{work}: time over that of coefficients"), device, cost, "×", Some(target));
        }
    }
    Ok(())
}
