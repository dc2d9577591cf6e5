//! What a user is told about a scene's formulas.

use crate::support::Folder;

#[track_caller]
fn refused(scene: &str, words: &[&str]) {
    let folder = Folder::new();
    folder.write("scene.toml", scene);
    folder.fails("render scene.toml -o out.png", 1, words);
    assert!(!folder.path("out.png").exists());
}

#[test]
fn a_mistake_has_its_line_a_caret_and_a_suggestion() {
    let scene = "format = 1\n\n[[map]]\nx = 'x/2'\ny = '''\na = y/2\na + sine(x)\n'''\n";
    refused(
        scene,
        &["scene.toml: line 7, map 1: `y`", "did you mean `sin`?", "a + sine(x)\n", "\n        ^^^^"],
    );
    refused("[parameters]\nbend = 1\n[[map]]\nx = 'bent*x'\ny = 'y'", &["line 4", "did you mean `bend`?"]);
    refused(
        "[[map]]\naffine = [0.5, 0, 0, 0.5, 0, 0]\nmask = 'x < 1 and y < 1'",
        &["line 3", "`mask`", "&&"],
    );
    refused("[[map]]\nx = 'x + p/2'\ny = 'y'", &["line 2", "`anchor`"]);
}

#[test]
fn a_map_that_is_incomplete_says_what_it_lacks() {
    refused("[[map]]\nx = 'x/2'", &["line 1", "no formula for `y`"]);
    refused("[[map]]\nanchor = [1, 2]", &["add `x` and `y`"]);
    refused("[[map]]\nvariations = { sperical = 1 }", &["did you mean `spherical`?"]);
    refused("[[map]]\nvariations = { julian = 1, julian_power = 3 }", &["move it to `parameters`"]);
    refused("[[map]]\nvariations = { julian = 1 }\nparameters = { julian_powr = 3 }", &["`julian_power`?"]);
    refused("[parameters]\nx = 1", &["`x` is a coordinate"]);
    Folder::new().fails("render rao-cubic --set bnd=3", 2, &["did you mean `bend`?"]);
}

#[test]
fn formulas_past_the_limits_are_refused() {
    let scene = |formula: String| format!("[[map]]\nx = '{formula}'\ny = 'y'");
    refused(&scene("x+".repeat(1 << 20) + "x"), &["line 2", "at most 10000 characters"]);
    refused(&scene("(".repeat(4000) + "x" + &")".repeat(4000)), &["line 2", "at most 64 deep"]);
}
