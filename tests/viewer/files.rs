//! Reloading, exporting, and the question about unsaved edits.

use super::desktop::{Desktop, TRIANGLE, eventually, showing_triangle};

#[test]
fn a_changed_file_is_shown_and_a_broken_one_leaves_the_picture() {
    let desktop = showing_triangle();
    let changed = TRIANGLE.replace("0, 0.5]", "0.25, 0.5]");
    desktop.folder.write("scene.toml", &changed);
    let good = desktop.wait_for_picture("scene.toml");

    desktop.folder.write("scene.toml", changed.replace("affine", "afine"));
    let is_red = |pixel: &image::Rgb<u8>| pixel[0] > 200 && pixel[1] == pixel[2] && pixel[1] < 130;
    assert!(!good.pixels().take(400 * 40).any(is_red));
    let shown = eventually("the error", || {
        Some(desktop.screenshot()).filter(|shown| shown.pixels().take(400 * 40).any(is_red))
    });
    assert!(shown.rows().zip(good.rows()).skip(150).all(|(shown, good)| shown.eq(good)));

    desktop.folder.write("scene.toml", TRIANGLE);
    desktop.wait_for_picture("scene.toml");
}

#[test]
fn an_export_is_the_picture_of_render_and_quitting_asks_before_edits_are_lost() {
    let mut desktop = Desktop::new([640, 400]);
    desktop.start("view dragon --samples 4 --window 640x400");
    desktop.wait_for_title("dragon");
    desktop.xdotool("key p");
    desktop.wait_until_idle();
    desktop.xdotool("key ctrl+e");
    desktop.wait_until_idle();
    desktop.xdotool("type mine.png");
    desktop.xdotool("key Return");
    eventually("the export", || desktop.folder.path("mine.png").exists().then_some(()));
    desktop.folder.ok("render dragon --samples 4 --size 640x400 -o expected.png");
    assert!(desktop.folder.image("mine.png") == desktop.folder.image("expected.png"));

    desktop.xdotool("key a");
    desktop.wait_for_title("dragon*");
    // First the question, and then the file's name, since a preset has none.
    for keys in ["ctrl+q", "Return"] {
        desktop.xdotool(&format!("key {keys}"));
        desktop.wait_until_idle();
        assert_eq!(desktop.exit_status(), None);
    }
    desktop.quit_with("Return");
    assert_eq!(desktop.folder.text("dragon.toml").matches("[[map]]").count(), 3);
}
