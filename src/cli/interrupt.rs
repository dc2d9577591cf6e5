//! Ctrl-C, `kill` and a closed terminal: unfinished files are removed, and the process ends as it would have.

use std::io::{self, Write};

use super::console::harmless;
use crate::formats::interrupt::abandon_outputs;

fn clean_up() {
    for folder in abandon_outputs() {
        let folder = harmless(&folder.to_string_lossy());
        let _ = writeln!(
            io::stderr(),
            "\nthe work so far is kept in {folder}; run the same command again to go on"
        );
    }
}

/// Starts a thread that waits for an interrupt. Without it, temporary files are the only harm.
#[cfg(unix)]
pub(super) fn listen() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    let _ = std::thread::Builder::new().spawn(|| {
        let heeded = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
        let Ok(mut signals) = signal_hook::iterator::Signals::new(heeded) else { return };
        if let Some(signal) = signals.forever().next() {
            clean_up();
            // A shell leaves its loop only if the signal itself has ended us.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

/// Whether whoever started us has had a signal ignored, as `nohup` does. A handler would undo that.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    use std::io::IsTerminal;

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    // Only Linux tells without `unsafe`. But `nohup` takes the output away from the terminal.
    let may_be_nohup = signal == signal_hook::consts::SIGHUP && !io::stderr().is_terminal();
    mask.map_or(may_be_nohup, |mask| mask >> (signal - 1) & 1 == 1)
}

/// Starts a thread that waits for an interrupt. Without it, temporary files are the only harm.
#[cfg(windows)]
pub(super) fn listen() {
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    let _ = ctrlc::set_handler(|| {
        clean_up();
        std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
    });
}
