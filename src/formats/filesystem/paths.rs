//! What a path leads to, however it is spelled.

use std::path::{Path, PathBuf};

use super::{Platform, folded, is_hidden};

/// The folder that a file lies in, which is `.` for a bare name.
pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether a path is a folder's: one that is there, or one that ends in a separator.
pub(crate) fn names_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
}

/// The file that a link names, and any other path as it is. Renaming onto a link would replace the link.
///
/// On Windows it has no `\\?\` unless it needs one, so it can be shown and given to other programs.
pub(crate) fn followed(path: &Path) -> PathBuf {
    path.is_symlink().then(|| dunce::canonicalize(path).ok()).flatten().unwrap_or_else(|| path.to_owned())
}

/// Whether two paths name one file or folder that is there.
#[cfg(unix)]
pub(crate) fn is_same_file(one: &Path, other: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    // A canonical path may keep the spelling that it was given, on a disk that ignores case.
    let identity = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino(), file.len()));
    // Outputs are renamed into place, so one hard link can be replaced and another stay.
    let spelling = |path: &Path| path.canonicalize().ok().map(folded);
    let are_two_links = || {
        one.metadata().is_ok_and(|file| file.is_file() && file.nlink() > 1)
            && spelling(one) != spelling(other)
    };
    identity(one).is_some_and(|one| Some(one) == identity(other)) && !are_two_links()
}

/// Whether two paths name one file or folder that is there.
#[cfg(not(unix))]
pub(crate) fn is_same_file(one: &Path, other: &Path) -> bool {
    // Some RAM disks and cloud drives give no canonical paths.
    let identity = |path: &Path| {
        let spelled =
            || std::path::absolute(path).ok().filter(|_| path.exists()).map(|full| folded(full).into());
        path.canonicalize().ok().or_else(spelled)
    };
    identity(one).is_some_and(|one| Some(one) == identity(other))
}

/// Whether writing to two paths would make one file, which need not be there yet.
pub(crate) fn is_same_output(one: &Path, other: &Path, platform: Platform) -> bool {
    let [one, other] = [one, other].map(followed);
    let is_one_name = match platform {
        Platform::Unix => one.file_name() == other.file_name(),
        Platform::Windows | Platform::MacOs => one.file_name().map(folded) == other.file_name().map(folded),
    };
    let folders = [folder_of(&one), folder_of(&other)];
    is_one_name && (folders[0] == folders[1] || is_same_file(folders[0], folders[1]))
}

/// Puts the files that `*` and `?` match in place of each pattern, in order, as a POSIX shell does and
/// Windows's shells do not. A pattern that matches nothing stays, to be reported as missing.
pub(crate) fn expand_wildcards(paths: &mut Vec<PathBuf>, platform: Platform) {
    if platform == Platform::Windows {
        *paths = paths.drain(..).flat_map(|path| matching(&path).unwrap_or_else(|| vec![path])).collect();
    }
}

fn matching(path: &Path) -> Option<Vec<PathBuf>> {
    // The `?` of a verbatim prefix is no wildcard.
    let pattern = path.to_str().filter(|text| text.trim_start_matches(r"\\?\").contains(['*', '?']))?;
    let options = glob::MatchOptions { case_sensitive: false, ..Default::default() };
    // Brackets are ordinary in Windows's names.
    let found = glob::glob_with(&pattern.replace('[', "[[]"), options).ok()?.flatten();
    let found: Vec<PathBuf> = found.filter(|file| is_hidden(path) || !is_hidden(file)).collect();
    (!found.is_empty()).then_some(found)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folder_with(names: &[&str]) -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("sub")).unwrap();
        names.iter().for_each(|name| std::fs::write(folder.path().join(name), "").unwrap());
        folder
    }

    #[test]
    fn a_file_is_itself_under_every_spelling_that_opens_it() {
        let folder = folder_with(&["caf\u{e9}.png", "other.png"]);
        let at = |name: &str| folder.path().join(name);
        for spelling in ["sub/../caf\u{e9}.png", "CAF\u{c9}.PNG", "cafe\u{301}.png", "caf\u{e9}.png."] {
            assert_eq!(
                is_same_file(&at("caf\u{e9}.png"), &at(spelling)),
                at(spelling).exists(),
                "{spelling}"
            );
        }
        assert!(!is_same_file(&at("caf\u{e9}.png"), &at("other.png")) && !is_same_file(&at("no"), &at("no")));
        std::fs::hard_link(at("caf\u{e9}.png"), at("link.png")).unwrap();
        assert!(
            !is_same_file(&at("caf\u{e9}.png"), &at("link.png"))
                && is_same_file(&at("link.png"), &at("./link.png"))
        );
    }

    #[test]
    fn outputs_that_are_not_there_yet_are_told_apart_as_the_system_would() {
        let folder = folder_with(&[]);
        let verdicts = |name: &str| {
            let [one, other] = ["a.png", name].map(|name| folder.path().join(name));
            [Platform::Unix, Platform::MacOs, Platform::Windows].map(|on| is_same_output(&one, &other, on))
        };
        assert_eq!(verdicts("sub/../a.png"), [true; 3]);
        assert_eq!(verdicts("A.PNG"), [false, true, true]);
        assert_eq!([verdicts("sub/a.png"), verdicts("b.png")], [[false; 3]; 2]);
    }

    #[test]
    fn wildcards_are_expanded_on_windows_alone() {
        let folder = folder_with(&["2.shard", "1.SHARD", "._1.shard", "10.shard", "a[1].png", "a1.png"]);
        let paths = |names: &[&str]| names.iter().map(|name| folder.path().join(name)).collect::<Vec<_>>();
        let given = paths(&["*.shard", "?.shard", "a[1].*", "*.none", "missing"]);
        let mut expanded = given.clone();
        expand_wildcards(&mut expanded, Platform::Unix);
        assert_eq!(expanded, given);
        expand_wildcards(&mut expanded, Platform::Windows);
        assert_eq!(
            expanded,
            paths(&["1.SHARD", "10.shard", "2.shard", "1.SHARD", "2.shard", "a[1].png", "*.none", "missing"])
        );
    }
}
