//! A method that cannot serve a system names the map, and a method that can.

use crate::support::Folder;

#[test]
fn each_refusal_names_the_cause_and_a_remedy() {
    let folder = Folder::new();
    folder.write("turn.txt", "0.5 0 0 0.5 1 0 1\n0 -1.01 1.01 0 0 0 1\n");
    folder.write(
        "bent.toml",
        "[[map]]\naffine = [0.5, 0, 0, 0.5, 1, 0]\n[[map]]\nx = \"0.4*sin(y)\"\ny = \"0.4*x\"\n",
    );
    for method in ["stratified", "escape", "lookahead", "fixed-point", "debruijn"] {
        folder.fails(
            &format!("render turn.txt --method {method}"),
            1,
            &["turn.txt", "map 2", "--method chaos"],
        );
        folder.fails(&format!("render bent.toml --method {method}"), 1, &["map 2", "chaos or photocopy"]);
    }
    folder.fails("render fern --method lookahead", 1, &["map 1", "singular", "--method escape"]);
    folder.fails("render fern --method debruijn", 1, &["length 4^", "map 2", "stratified"]);
    folder.fails("render carpet --method lookahead --tau 9", 1, &["--tau"]);
    for method in ["lookahead", "fixed-point", "photocopy", "debruijn"] {
        folder.fails(&format!("render dragon --center 0,0 --span 1e-400 --method {method}"), 1, &["escape"]);
    }
    folder.fails("render dragon --method photocopy --coloring domains", 2, &["--method escape"]);
    assert!(folder.ok("render dragon --size 8 --tau 3").stderr.contains("--tau has no effect"));
}
