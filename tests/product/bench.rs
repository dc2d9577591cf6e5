//! `frond bench` runs, and cannot be fooled by a wrong picture. No test holds it to a time.

use crate::support::Folder;

#[test]
fn every_suite_runs_and_is_reported_in_every_form() {
    let folder = Folder::new();
    let printed = folder.ok("bench --all --scale 0.1 --repeats 1 -o report").stdout;
    assert_eq!(printed, folder.text("report.md"));
    let report: serde_json::Value = serde_json::from_str(&folder.text("report.json")).unwrap();
    let rows = report["rows"].as_array().unwrap();
    let fern: Vec<_> =
        rows.iter().filter(|row| row["suite"] == "methods" && row["work"] == "chaos, fern").collect();
    for device in ["CPU, 1 thread", "GPU 1", "flam3"] {
        assert!(fern.iter().any(|row| row["device"].as_str().unwrap().starts_with(device)), "{device}");
    }
    let gpu = fern.iter().find(|row| row["device"].as_str().unwrap().starts_with("GPU")).unwrap();
    for phase in ["start_up", "reading", "compiling", "kernel", "readback", "encoding"] {
        let share = gpu["phases"][phase].as_f64().unwrap() / gpu["time"]["median"].as_f64().unwrap();
        assert!(share > 0.0 && share < 1.0, "{phase}: {gpu}");
    }
    assert!(gpu["agreement"]["difference"].as_f64().unwrap() > 0.0);
    assert_eq!(printed.contains("software driver"), report["machine"]["adapters"][0]["is_software"] == true);
    assert_eq!(folder.text("report.svg").matches(" s</text>").count(), rows.len());
}

#[test]
fn each_file_of_flames_that_is_left_out_is_named() {
    let folder = Folder::new();
    folder.ok("convert flame -o good.flame");
    folder.write("empty.flame", "");
    let run = folder.ok("bench --suite flames --flames . --scale 0.05 --repeats 1");
    assert!(
        run.stderr.contains("empty.flame is left out") && !run.stderr.contains("good.flame is"),
        "{run:?}"
    );
    assert!(run.stdout.contains("geometric mean of 1"), "{run:?}");
}

#[cfg(unix)]
#[test]
fn a_rival_that_draws_another_picture_is_found_out() {
    use std::os::unix::fs::PermissionsExt;

    let folder = Folder::new();
    let impostor =
        format!("#!/bin/sh\nexec '{}' render leaf --size 32x18 -o \"$out\"\n", env!("CARGO_BIN_EXE_frond"));
    folder.write("flam3-render", impostor);
    std::fs::set_permissions(folder.path("flam3-render"), std::fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = folder.command("bench --suite methods --scale 0.067 --repeats 1");
    let run: crate::support::Run =
        command.env("PATH", folder.path("")).env("WGPU_ADAPTER_NAME", "none").output().unwrap().into();
    assert!(
        run.status == Some(1) && run.stderr.contains("disagree on flam3") && run.stdout.contains("WRONG"),
        "{run:?}"
    );
}
