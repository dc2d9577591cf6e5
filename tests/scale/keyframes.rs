//! A frame is the picture of the scene that its keys describe.

use super::{difference, frames, still};
use crate::support::Folder;

/// A flame's own brightness and a fixed view leave nothing to differ from a still picture.
fn scene(bend: f64, shift: f64, rotate: f64, span: f64, background: &str) -> String {
    format!(
        "[parameters]\nbend = {bend}\n\
         [[map]]\nx = 'x/2 + bend*y*y'\ny = 'y/2'\n\
         [[map]]\naffine = [0.5, 0, 0, 0.5, {shift}, 0]\n\
         [[map]]\naffine = [0.5, 0, 0, 0.5, 0, 0.5]\n\
         [view]\ncenter = [0.5, 0.5]\nspan = {span}\nrotate = {rotate}\n\
         [color]\nbackground = '{background}'\n[tone]\nbrightness = 0.5\n[render]\nsize = [40, 40]\nsamples = 8\n"
    )
}

#[test]
fn any_number_moves_between_keyframes() {
    let folder = Folder::new();
    let keys = "[animation]\nfps = 2.5\n\
                [[keyframe]]\ntime = 1\nparameters.bend = 0.25\n\
                [[keyframe]]\ntime = 2\nmap.2.affine.5 = 0.25\nview = { rotate = 40, span = 4 }\ncolor.background = '#204060'\n";
    folder.write("moving.toml", scene(0.0, 0.5, 0.0, 1.0, "black") + keys);
    let film = frames(&folder, "animate moving.toml --backend cpu");
    assert_eq!(film.len(), 5);
    for (frame, scene) in [
        (0, scene(0.0, 0.5, 0.0, 1.0, "black")),
        (2, scene(0.25, 0.375, 20.0, 2.0, "#102030")),
        (4, scene(0.25, 0.25, 40.0, 4.0, "#204060")),
    ] {
        folder.write("fixed.toml", scene);
        assert!(film[frame] == still(&folder, "render fixed.toml --backend cpu"), "frame {frame}");
    }
    // The keyframes outlast a conversion.
    folder.ok("convert moving.toml -o again.toml");
    assert!(frames(&folder, "animate again.toml --backend cpu") == film);
}

#[test]
fn keys_on_the_command_line_can_be_eased() {
    let folder = Folder::new();
    folder.write("a.toml", scene(0.0, 0.5, 0.0, 1.5, "black"));
    let film = frames(&folder, "animate a.toml --key rotate=64 --ease smooth --frames 5 --backend cpu");
    // A quarter of the time is 5/32 of the way.
    assert!(film[1] == still(&folder, "render a.toml --rotate 10 --backend cpu"));
    assert!(difference(&film[1], &still(&folder, "render a.toml --rotate 16 --backend cpu")) > 1.0);
}

#[test]
fn mistaken_keys_are_named() {
    let folder = Folder::new();
    for (key, words) in [
        ("view.rotat=0:9", &["view.rotat", "did you mean `rotate`"][..]),
        ("map.9.weight=1:2", &["list of 4"]),
        ("tone.gamma=1:-4", &["`gamma` is -4"]),
        ("parameters.bend=0:1", &["no `parameters.bend`"]),
        ("render.size=8,8:9,9", &["cannot change"]),
        ("rotate", &["view.rotate=0:90"]),
    ] {
        folder.fails(&format!("animate fern --key {key} -o a.gif"), 2, words);
    }
    let maps = scene(0.0, 0.5, 0.0, 1.0, "black");
    folder.write("a.toml", maps.clone() + "[[keyframe]]\nview.rotate = 3\n");
    folder.fails("animate a.toml -o a.gif", 1, &["keyframe 1 needs a `time`"]);
    folder.write("a.toml", maps + "[[keyframe]]\ntime = 1\nparameters.bent = 3\n");
    folder.fails("animate a.toml -o a.gif", 1, &["did you mean `bend`"]);
    folder.fails("animate dragon --key map.1.affine=9,0,0,9,1,0 --size 16 -o a.gif", 1, &["frame "]);
    assert_eq!(super::listing(&folder, ""), ["a.toml"]);
}
