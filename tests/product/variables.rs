//! The variables that bear on a device.

use crate::support::{Folder, Run};

const JOB: &str = "render fern --method chaos --size 32 --samples 4 -o out.png";

fn run(folder: &Folder, arguments: &str, variables: &[(&str, &str)]) -> Run {
    folder.command(arguments).envs(variables.iter().copied()).output().unwrap().into()
}

#[test]
fn a_wrong_tuning_is_a_usage_error_wherever_a_device_would_be_opened() {
    let folder = Folder::new();
    for job in [JOB, "warp sheet --split 0.4,0.6,0.45 -o out.png"] {
        for backend in ["auto", "gpu"] {
            let run = run(&folder, &format!("{job} --backend {backend}"), &[("FROND_TUNING", "fast")]);
            assert!(run.status == Some(2) && run.stderr.contains("FROND_TUNING is `fast`"), "{run:?}");
        }
    }
    assert_eq!(run(&folder, &format!("{JOB} --backend cpu"), &[("FROND_TUNING", "fast")]).status, Some(0));
}

#[test]
fn the_account_counts_walkers_submissions_and_waits() {
    let folder = Folder::new();
    let counts = |job: &str| {
        let run = run(&folder, job, &[("FROND_TIMINGS", "account.json")]);
        assert_eq!(run.status, Some(0), "{run:?}");
        let account: serde_json::Value = serde_json::from_str(&folder.text("account.json")).unwrap();
        ["walkers", "submissions", "waits"].map(|name| account[name].as_u64().unwrap())
    };
    assert_eq!(counts(&format!("{JOB} --backend cpu")), [0; 3]);
    let [walkers, submissions, _] = counts(&format!("{JOB} --backend gpu"));
    assert!(walkers >= 64 && submissions >= 3, "{walkers} {submissions}");
    // Points, tone mapping and the copy back: timing them adds no submission, and no wait.
    let [walkers, submissions, waits] = counts("render fern --size 32 --samples 4 --backend gpu -o out.png");
    assert!(walkers == 0 && submissions == 3 && waits <= 2, "{walkers} {submissions} {waits}");
}

#[test]
fn a_flame_of_thirty_million_samples_fills_a_gpu() {
    let folder = Folder::new();
    folder.ok("convert flame --size 100x100 --samples 3000 -o large.flame");
    let variables = [("FROND_TUNING", "hardware"), ("FROND_TIMINGS", "account.json")];
    let run = run(&folder, "render large.flame --backend gpu -o out.png", &variables);
    assert_eq!(run.status, Some(0), "{run:?}");
    let account: serde_json::Value = serde_json::from_str(&folder.text("account.json")).unwrap();
    assert!(account["walkers"].as_u64().unwrap() >= 65_536, "{account}");
}

/// Elsewhere the best adapter need not be one of Vulkan.
#[cfg(target_os = "linux")]
#[test]
fn pipelines_are_kept_in_the_cache_folder_and_nothing_there_can_fail_a_job() {
    let folder = Folder::new();
    let (home, job) = (folder.path("home"), format!("{JOB} --backend gpu"));
    let draw = |cache: &str| {
        let run = run(&folder, &job, &[("FROND_CACHE", cache), ("XDG_CACHE_HOME", home.to_str().unwrap())]);
        assert!(run.status == Some(0) && !run.stderr.contains("cache"), "{run:?}");
        folder.read("out.png")
    };
    let picture = draw("off");
    assert!(!home.join("frond").exists() && !folder.path("off").exists());
    assert!(draw("") == picture);
    let files: Vec<_> = home.join("frond").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    let [file] = &files[..] else { panic!("{files:?}") };
    let written = || file.metadata().unwrap().modified().unwrap();
    // What was loaded and has not grown is not written again.
    let before = written();
    assert!(draw("") == picture && written() == before);
    std::fs::write(file, "damaged").unwrap();
    assert!(draw("") == picture && std::fs::read(file).unwrap() != b"damaged");
    assert!(draw("out.png/no folder") == picture);
}
