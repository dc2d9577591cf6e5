//! What unlike maps cost under the hardware tuning, which any adapter can run.

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::bench::{Bench, BenchJob, Goal};
use crate::gpu::{self, Tuning};
use crate::plan::Plan;
use crate::scene::Scene;

const UNLIKE: [&str; 16] = [
    "linear",
    "sinusoidal",
    "spherical",
    "swirl",
    "horseshoe",
    "polar",
    "handkerchief",
    "heart",
    "disc",
    "spiral",
    "hyperbolic",
    "diamond",
    "eyefish",
    "bubble",
    "cylinder",
    "julia",
];

/// A variation of middling cost.
const LIKE: [&str; 16] = ["swirl"; 16];

/// A flame with a map for each variation, in a ring.
fn flame(variations: [&str; 16], has_xaos: bool, size: [u32; 2]) -> String {
    let mut text = format!("[render]\norbit_length = 10000\nsamples = 100\nsize = {size:?}\n");
    text += "[view]\ncenter = [0, 0]\nspan = 3\n";
    for (index, name) in variations.into_iter().enumerate() {
        let (sin, cos) = (index as f64 * std::f64::consts::TAU / 16.0).sin_cos();
        text += &format!(
            "[[map]]\nweight = 1\naffine = [0.4, 0.1, -0.1, 0.4, {sin}, {cos}]\n\
             variations = {{ {name} = 0.4 }}\npost = [1, 0, 0, 1, {cos}, {sin}]\n"
        );
        if has_xaos {
            text +=
                &format!("transitions = {:?}\n", std::array::from_fn::<_, 16, _>(|next| (index + next) % 3));
        }
    }
    text
}

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let size = [640, 480].map(|side| bench.scaled(side));
    let devices = bench.machine.backends();
    for (has_xaos, kind) in [(false, ""), (true, " with xaos")] {
        let unlike = flame(UNLIKE, has_xaos, size);
        bench.write("unlike.toml", &unlike)?;
        bench.write("like.toml", flame(LIKE, has_xaos, size))?;
        let [like_job, unlike_job] = ["like", "unlike"].map(|name| {
            BenchJob::new(format!("16 {name} maps{kind}"), format!("render {name}.toml"))
                .tuned(Tuning::Hardware)
        });
        let (like_rows, unlike_rows) =
            (bench.compare(&like_job, &devices)?, bench.compare(&unlike_job, &devices)?);
        let cpu_noise = bench.noise(&unlike_job, &devices[0])?;
        for ((device, like_row), unlike_row) in devices.iter().zip(like_rows).zip(unlike_rows) {
            let Some(mut gpu) = device.open()?.gpu().cloned() else { continue };
            gpu.tuning = Tuning::Hardware;
            let plan = Plan::of(&Scene::parse(&unlike)?, Progress::new(&()))?;
            let figures = [
                ("time over that of like ones", unlike_row.kernel() / like_row.kernel(), "×", 1.3),
                ("functions that 32 lanes run a step", gpu::chaos::functions_a_step(&gpu, &plan)?, "", 2.0),
                (
                    "variance over the CPU's",
                    (bench.noise(&unlike_job, device)? / cpu_noise).powi(2),
                    "×",
                    1.25,
                ),
            ];
            for (name, value, unit, most) in figures {
                bench.figure(
                    format!("16 unlike maps{kind}: {name}"),
                    device,
                    value,
                    unit,
                    Some(Goal::AtMost(most)),
                );
            }
        }
    }
    Ok(())
}
