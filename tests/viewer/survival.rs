//! What a window system can do to a window.

use super::desktop::{Desktop, showing_triangle};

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

/// Each new size configures the surface, which fails now and then while the preview submits work.
#[test]
fn resizing_during_a_long_render_does_not_stall_it() {
    let mut desktop = Desktop::new([400, 300]);
    desktop.start("view flame --samples 2000 --window 300x200");
    desktop.wait_for_title("flame");
    for step in 0..60 {
        desktop.on_window("windowsize", &format!("{} {}", 309 + step % 7 * 9, 207 + step % 5 * 7));
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    // Quitting waits for the preview's thread.
    desktop.quit_with("ctrl+q");
}
