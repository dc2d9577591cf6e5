//! What a window system can do to a window.

use super::desktop::showing_triangle;

#[test]
fn the_window_comes_back_from_being_tiny_large_and_hidden_and_then_sleeps() {
    let mut desktop = showing_triangle();
    for size in ["1 1", "1500 2", "900 700", "400 300"] {
        desktop.on_window("windowsize", size);
        desktop.wait_until_idle();
    }
    desktop.wait_for_picture("scene.toml");
    desktop.on_window("windowunmap", "");
    desktop.on_window("windowmap", "");
    desktop.on_window("windowfocus", "");
    desktop.wait_for_picture("scene.toml");
    desktop.wait_until_idle();
    desktop.quit_with("ctrl+q");
}
