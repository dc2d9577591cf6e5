//! When there can be no window, the user hears what to do.

use std::process::Command;

use super::desktop::Desktop;
use crate::support::{Folder, Run};

#[track_caller]
fn assert_fails(command: &mut Command, words: &[&str]) {
    let run = Run::from(command.output().unwrap());
    assert!(run.status == Some(1) && words.iter().all(|word| run.stderr.contains(word)), "{run:?}");
    assert!(!run.stderr.contains(".rs:"), "{run:?}");
}

#[test]
fn without_a_display() {
    let folder = Folder::new();
    let mut command = folder.command("view fern");
    for name in ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"] {
        command.env_remove(name);
    }
    assert_fails(&mut command, &["cannot open a window", "frond render"]);
}

#[test]
fn without_an_adapter() {
    let desktop = Desktop::new([64, 64]);
    assert_fails(
        desktop.command("view").env("WGPU_ADAPTER_NAME", "no such adapter"),
        &["driver", "frond render"],
    );
}

#[test]
fn a_bad_input_is_reported_before_any_window() {
    let folder = Folder::new();
    folder.fails("view frn", 1, &["did you mean `fern`"]);
    folder.fails("view fern --split 0.4,0.6", 2, &["photograph"]);
    folder.fails("view fern --window 99999x1", 2, &["--window"]);
}
