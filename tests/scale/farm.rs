//! The example for GNU parallel.
#![cfg(unix)]

use std::process::Command;

use super::{assert_same, listing};
use crate::support::{Folder, Run};

#[test]
fn the_example_for_gnu_parallel_makes_what_one_run_does() {
    let folder = Folder::new();
    for (job, file) in
        [("render fern --size 64 --background '#fff'", "png"), ("animate levy --size 24 --frames 4", "gif")]
    {
        let job = format!("{job} --backend cpu");
        let mut script = Command::new("sh");
        script.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/farm/parallel.sh"));
        script.args(["3", &format!("a farm.{file}")]).args(shlex::split(&job).unwrap());
        let run: Run = script
            .env("FROND", env!("CARGO_BIN_EXE_frond"))
            .current_dir(folder.path(""))
            .output()
            .unwrap()
            .into();
        assert!(
            run.status == Some(0) && run.stderr.contains("3 shards"),
            "it needs parallel, which tests/run installs: {run:?}"
        );
        folder.ok(&format!("{job} -o one.{file}"));
        assert_same(&folder, &format!("one.{file}"), &format!("a farm.{file}"), &job);
    }
    assert_eq!(listing(&folder, ""), ["a farm.gif", "a farm.png", "one.gif", "one.png"]);
}
