//! Renaming, removing, locking and syncing.
//!
//! On Windows a virus scanner or an indexer opens each new file for a moment, and until it lets go
//! the file can be neither renamed nor removed. So these try again, for two and a half seconds.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;
use std::time::Duration;

use super::Platform;

/// Each pause is twice the one before.
const FIRST_PAUSE: Duration = Duration::from_millis(10);
const RETRIES: u32 = 8;

fn is_held_elsewhere(error: &io::Error, platform: Platform) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    /// A removed file stays in its folder until the last handle is closed.
    const DIR_NOT_EMPTY: i32 = 145;
    platform == Platform::Windows
        && (error.kind() == io::ErrorKind::WouldBlock
            || matches!(
                error.raw_os_error(),
                Some(ACCESS_DENIED | SHARING_VIOLATION | LOCK_VIOLATION | DIR_NOT_EMPTY)
            ))
}

fn retried(
    platform: Platform,
    mut pause: impl FnMut(Duration),
    mut attempt: impl FnMut() -> io::Result<()>,
) -> io::Result<()> {
    for retry in 0..RETRIES {
        match attempt() {
            Err(error) if is_held_elsewhere(&error, platform) => pause(FIRST_PAUSE * (1 << retry)),
            outcome => return outcome,
        }
    }
    attempt().map_err(|error| match is_held_elsewhere(&error, platform) {
        true => io::Error::new(error.kind(), format!("{error}; if another program has it open, close it")),
        false => error,
    })
}

fn with_retries(attempt: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    retried(Platform::HOST, std::thread::sleep, attempt)
}

/// Moves a file over any other, or a folder to a free name. All that is moved must be closed first.
pub(crate) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    with_retries(|| fs::rename(from, to))
}

/// Removes a file, or a folder with all that it holds.
pub(crate) fn remove(path: &Path) -> io::Result<()> {
    let is_folder = path.symlink_metadata()?.is_dir();
    with_retries(|| if is_folder { fs::remove_dir_all(path) } else { fs::remove_file(path) })
}

/// Locks a file until it is closed. Returns `false` if another handle has the lock, and `true` also
/// where there are no locks, as on some network file systems.
///
/// On Windows no other handle can then read or write the file, and a killed process's lock lingers.
pub(crate) fn try_lock(file: &File) -> bool {
    let attempt = || match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(io::ErrorKind::WouldBlock.into()),
        _ => Ok(()),
    };
    with_retries(attempt).is_ok()
}

/// Whether a file system has said that it cannot sync, as a network share on macOS does.
fn cannot_sync(error: &io::Error, platform: Platform) -> bool {
    const ENOTTY: i32 = 25;
    const ENOTSUP: i32 = 45;
    matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput)
        || (platform == Platform::MacOs && matches!(error.raw_os_error(), Some(ENOTTY | ENOTSUP)))
}

/// Takes a file's data to the disk, where that can be asked for. Windows needs the file open for writing.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    file.sync_data().or_else(|error| if cannot_sync(&error, Platform::HOST) { Ok(()) } else { Err(error) })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The outcome of an operation that fails `failures` times with `code`, and the time that it is given.
    fn outcome(platform: Platform, code: i32, failures: u32) -> (io::Result<()>, Duration) {
        let mut waited = Duration::ZERO;
        let mut errors = (0..failures).map(|_| io::Error::from_raw_os_error(code));
        let attempt = || errors.next().map_or(Ok(()), Err);
        (retried(platform, |pause| waited += pause, attempt), waited)
    }

    #[test]
    fn windows_waits_out_a_scanner_but_not_for_ever() {
        let (brief, waited) = outcome(Platform::Windows, 32, 2);
        assert!(brief.is_ok() && waited == Duration::from_millis(30));
        let (lasting, waited) = outcome(Platform::Windows, 5, 1000);
        assert!(lasting.unwrap_err().to_string().contains("another program"));
        assert_eq!(waited, Duration::from_millis(2550));
    }

    #[test]
    fn other_failures_are_reported_at_once() {
        for (platform, code) in [(Platform::Windows, 2), (Platform::Unix, 32), (Platform::MacOs, 5)] {
            let (failed, waited) = outcome(platform, code, 1);
            assert_eq!((failed.unwrap_err().raw_os_error(), waited), (Some(code), Duration::ZERO));
        }
    }

    #[test]
    fn a_share_that_cannot_sync_is_no_failure_and_a_full_disk_is() {
        assert!(cannot_sync(&io::Error::from_raw_os_error(45), Platform::MacOs));
        assert!(!cannot_sync(&io::ErrorKind::StorageFull.into(), Platform::MacOs));
    }

    #[test]
    fn one_handle_at_a_time_has_the_lock() {
        let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
        let [first, second] = [(); 2].map(|()| File::options().write(true).open(&path).unwrap());
        assert!(try_lock(&first) && !try_lock(&second));
        // A process that another test is starting may share the handle for a moment.
        #[cfg(unix)]
        first.unlock().unwrap();
        drop(first);
        assert!(try_lock(&second));
    }
}
