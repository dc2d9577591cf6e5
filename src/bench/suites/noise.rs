//! The time to a level of noise.

use super::write_flames;
use crate::base::error::Result;
use crate::bench::{Bench, BenchJob, Device, Goal, ResultRow};

/// The chaos game's samples for each pixel, which set the level.
const QUALITY: u32 = 100;

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let (size, _) = bench.size(320, 180);
    write_flames(bench, &size, QUALITY)?;
    let rival = if bench.machine.has_flam3 { Device::Flam3 } else { bench.machine.default_device() };
    let row = bench.measure(&reference(), &rival)?;
    race(bench, &rival, &row, None)
}

/// The fern of [`write_flames`] by the chaos game.
pub(super) fn reference() -> BenchJob {
    BenchJob::new("chaos, fern, quality 100", "render fern.flame").beside_flam3("fern.flame")
}

/// Finds the fewest samples at which two seeds of `stratified` differ no more than two of the
/// rival's, under the same tone mapping, and times those against the rival's `row`.
pub(super) fn race(bench: &mut Bench, rival: &Device, row: &ResultRow, target: Option<Goal>) -> Result<()> {
    let (level, usual) = (bench.noise(&reference(), rival)?, bench.machine.default_device());
    let job = |samples: f64| {
        let flags = format!("render fern.flame --method stratified --samples {samples:.1}");
        BenchJob::new(format!("stratified, fern, {samples:.1} samples"), flags)
    };
    let (mut too_few, mut enough) = (1.0, f64::from(QUALITY));
    for _ in 0..6 {
        let middle = (f64::sqrt(too_few * enough) * 10.0).round() / 10.0;
        *if bench.noise(&job(middle), &usual)? <= level { &mut enough } else { &mut too_few } = middle;
    }
    let devices = bench.machine.backends();
    for (device, own) in devices.iter().zip(bench.compare(&job(enough), &devices)?) {
        let name = format!("speed to the noise of {} at quality {QUALITY}", rival.label());
        bench.figure(
            name,
            device,
            row.time.median / own.time.median,
            "×",
            target.filter(|_| *device == usual),
        );
    }
    Ok(())
}
