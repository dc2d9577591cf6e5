//! A scene that f32 cannot draw gets the CPU's points on every route, with a warning.

use frond::{Backend, Renderer, Scene, Warnings};

use super::resume::kill_once_saved;
use super::{assert_same, listing};
use crate::support::{F64_WARNING, Folder};

/// A bent triangle, so far from the origin that f32 has one value for every two pixels.
const FAR: &str = r#"
parameters = { bend = 0.1 }
[[map]]
anchor = [1e6, 0]
x = "x + p/2"
y = "y + q/2 + bend*sin(p)"
[[map]]
anchor = [1000001, 0]
x = "x + p/2"
y = "y + q/2"
[[map]]
anchor = [1e6, 1]
x = "x + p/2"
y = "y + q/2"
[view]
center = [1000000.5, 0.5]
span = 1
[render]
size = [32, 32]
samples = 20
"#;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("far.toml", FAR);
    folder
}

#[test]
fn stills_tiles_shards_and_kept_histograms_have_the_cpus_points() {
    let (folder, job) = (folder(), "render far.toml --backend gpu");
    let by_cpu = folder.render_array("far.toml --backend cpu --keep cpu.hist");
    assert!(by_cpu.values.iter().filter(|&&share| share > 0.0).count() > 100);
    for flags in ["", "--tile 16", "--checkpoint 0", "--keep gpu.hist"] {
        assert!(folder.ok_in_f64(&format!("{job} {flags} -o gpu.npy")).contains("pixels are too small"));
        assert!(folder.array("gpu.npy") == by_cpu, "{flags}");
    }
    for shard in 1..=2 {
        folder.ok_in_f64(&format!("{job} --shard {shard}/2 -o {shard}.shard"));
    }
    folder.ok("merge 1.shard 2.shard -o merged.npy");
    assert!(folder.array("merged.npy") == by_cpu);
    folder.ok_in_f64("render gpu.hist --samples 30 --backend gpu -o more.npy");
    assert!(folder.array("more.npy") == folder.render_array("cpu.hist --samples 30 --backend cpu"));
}

#[test]
fn a_killed_job_resumes_in_f64() {
    let (folder, job) = (folder(), "render far.toml --samples 6000 --backend gpu");
    folder.ok_in_f64(&format!("{job} -o one.png"));
    let job = format!("{job} --checkpoint 0 -o out.png");
    kill_once_saved(&folder, &job, "out.png.resume/checkpoint", 1);
    assert!(folder.ok_in_f64(&job).contains("resuming from"));
    assert_same(&folder, "one.png", "out.png", &job);
}

#[test]
fn a_film_is_in_f64_throughout_if_any_frame_needs_it() {
    let folder = folder();
    // The first frame alone would stay on the GPU.
    let wide = "sierpinski --method chaos --size 16 --samples 4 --center 0,0 --span 1";
    folder.ok(&format!("render {wide} --backend gpu -o still.png"));
    for flags in ["", "--motion-blur 0.01"] {
        let job = format!("animate {wide} --zoom-to 1e-7 --towards 0,0 --frames 2 {flags}");
        folder.ok_in_f64(&format!("{job} --backend gpu -o gpu/"));
        folder.ok(&format!("{job} --backend cpu -o cpu/"));
        let first = &listing(&folder, "cpu")[0];
        let [gpu, cpu] = ["gpu", "cpu"].map(|name| folder.image(&format!("{name}/{first}")).into_rgb8());
        assert!(cpu.iter().any(|&level| level > 100));
        // Backends round the tone differently.
        assert!(gpu.iter().zip(cpu.iter()).all(|(gpu, cpu)| gpu.abs_diff(*cpu) <= 1), "{flags}");
    }
}

#[test]
fn the_library_warns_and_has_the_cpus_points() {
    let scene = Scene::parse(FAR).unwrap();
    let [gpu, cpu] = [(Backend::Gpu, 1), (Backend::Cpu, 0)].map(|(backend, expected)| {
        let (renderer, heard) = (Renderer::new(backend).unwrap(), [(); 2].map(|()| Warnings::default()));
        renderer.render_with(&scene, &heard[0]).unwrap();
        let hits = renderer.accumulate(&scene, &heard[1]).unwrap().hits();
        for warnings in heard {
            assert_eq!(warnings.lines().iter().filter(|line| line.contains(F64_WARNING)).count(), expected);
        }
        hits
    });
    assert!(gpu == cpu);
}
