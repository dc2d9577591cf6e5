//! The targets for attractors, at 1920×1080 and 100 samples a pixel.

use super::{noise, write_flames};
use crate::base::error::Result;
use crate::bench::{Bench, BenchJob, Device, Goal, ResultRow};

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let (size, _) = bench.size(1920, 1080);
    write_flames(bench, &size, 100)?;
    let render =
        |work: &str, flags: &str| BenchJob::new(work, format!("render {flags} --size {size} --samples 100"));
    let (chaos, flam3) =
        against_flam3(bench, &render("chaos, fern", "fern.toml --method chaos").beside_flam3("fern.flame"))?;
    against_flam3(bench, &render("chaos, spherical", "spherical.flame").beside_flam3("spherical.flame"))?;

    let devices = bench.machine.backends();
    let stratified = bench.compare(&render("stratified, fern", "fern.toml --method stratified"), &devices)?;
    for ((device, chaos), row) in devices.iter().zip(&chaos).zip(stratified) {
        let cost = row.time.median / chaos.time.median;
        bench.figure(
            "cost of a stratified sample, in chaos-game samples",
            device,
            cost,
            "×",
            Some(Goal::AtMost(1.5)),
        );
    }
    for method in ["stratified", "escape"] {
        // About the fixed point of a similarity, each view is the other again, turned and at most 2 times
        // as large.
        let mut zoom = |span: &str| {
            let flags = format!("dragon --center 0.6,0.2 --span {span} --method {method}");
            bench.compare(&render(&format!("{method}, dragon, span {span}"), &flags), &devices)
        };
        for ((device, shallow), deep) in devices.iter().zip(zoom("1e-2")?).zip(zoom("1e-100")?) {
            let name = format!("{method}: time at 1e-100 over time at 1e-2");
            bench.figure(name, device, deep.time.median / shallow.time.median, "×", Some(Goal::AtMost(2.0)));
        }
    }
    for name in ["fern", "dragon", "sierpinski"] {
        let rows = bench
            .compare(&render(&format!("escape, {name}"), &format!("{name} --method escape")), &devices)?;
        for ((device, row), flam3) in
            devices.iter().zip(rows).filter_map(|pair| Some((pair, flam3.as_ref()?)))
        {
            let speed = flam3.time.median / row.time.median;
            bench.figure(
                format!("escape, {name}: speed over flam3's fern"),
                device,
                speed,
                "×",
                Some(Goal::AtLeast(10.0)),
            );
        }
    }
    match flam3 {
        Some(flam3) => noise::race(bench, &Device::Flam3, &flam3, Some(Goal::AtLeast(25.0))),
        None => Ok(()),
    }
}

/// The rows for all threads and each adapter, and flam3's.
fn against_flam3(bench: &mut Bench, job: &BenchJob) -> Result<(Vec<ResultRow>, Option<ResultRow>)> {
    let (mut devices, threads) = (bench.machine.backends(), bench.machine.threads);
    let backends = devices.len();
    devices.extend(
        [1, 2].into_iter().filter(|_| threads >= 2).filter(|&count| count != threads).map(Device::Cpu),
    );
    let mut rows = bench.compare(job, &devices)?;
    let flam3 = rows.get(devices.len()).cloned();
    let seconds =
        |count: usize| Some(rows[devices.iter().position(|it| *it == Device::Cpu(count))?].time.median);
    if let (Some(one), Some(two)) = (seconds(1), seconds(2)) {
        bench.figure(
            format!("{}: two threads over one", job.work),
            &Device::Cpu(2),
            one / two,
            "×",
            Some(Goal::AtLeast(1.7)),
        );
    }
    rows.truncate(backends);
    for (device, row) in devices.iter().zip(&rows) {
        if let Some(flam3) = &flam3 {
            let target = Goal::AtLeast(if matches!(device, Device::Cpu(_)) { 6.0 } else { 3.0 });
            bench.figure(
                format!("{}: speed over flam3", job.work),
                device,
                flam3.time.median / row.time.median,
                "×",
                Some(target),
            );
        }
        if let Some(bytes) = row.peak_bytes {
            bench.figure(
                format!("{}: peak memory", job.work),
                device,
                bytes as f64 / 1e6,
                " MB",
                Some(Goal::AtMost(500.0)),
            );
        }
    }
    Ok((rows, flam3))
}
