//! Which names a file can have, and which names are one.

use std::ffi::OsStr;
use std::path::Path;

use unicode_normalization::UnicodeNormalization;

use super::Platform;

/// Whether Windows takes the name for a device, as it does whatever the extension.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end_matches(' ').to_ascii_lowercase();
    let is_port = |kind| {
        let number = stem.strip_prefix(kind).and_then(|rest: &str| rest.parse::<char>().ok());
        number.is_some_and(|number| "0123456789¹²³".contains(number))
    };
    ["con", "prn", "aux", "nul", "conin$", "conout$"].contains(&&*stem) || is_port("com") || is_port("lpt")
}

/// A name from a file as part of a file's name, on any system. It cannot leave its folder, or be hidden there.
pub(crate) fn file_stem(name: &str) -> String {
    let safe = |c: char| if c.is_alphanumeric() || c == '-' { c } else { '_' };
    let stem = name.chars().take(48).map(safe).collect::<String>().trim_matches(['_', '-']).to_owned();
    if is_device(&stem) { format!("{stem}_") } else { stem }
}

/// Why no file can have this name, if none can.
pub(crate) fn name_fault(name: &OsStr, platform: Platform) -> Option<&'static str> {
    let name = name.to_string_lossy();
    match platform {
        Platform::MacOs | Platform::Unix => None,
        // A colon would even succeed, and hide the output in a stream of another file.
        _ if name.contains(|c| c < ' ' || "<>:\"|?*".contains(c)) => {
            Some("Windows allows none of < > : \" | ? * in a name; use another")
        }
        _ if name.ends_with(['.', ' ']) => {
            Some("Windows drops a dot or a space that ends a name; use another")
        }
        _ if is_device(&name) => Some("Windows keeps this name for a device; use another"),
        _ => None,
    }
}

/// What two names share if some file system takes them for one: NTFS ignores case, and APFS also
/// how a letter is composed.
pub(crate) fn folded(name: impl AsRef<OsStr>) -> String {
    let decomposed: String = name.as_ref().to_string_lossy().nfd().collect();
    decomposed.to_lowercase().to_uppercase().nfd().collect()
}

/// Whether a listing should pass over the file. macOS puts a `._NAME` beside each file on a foreign disk.
pub(crate) fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// Whether it is what Finder or Explorer leaves in a folder that it has shown.
pub(crate) fn is_system_file(name: &OsStr) -> bool {
    [".DS_Store", "Thumbs.db", "desktop.ini"].iter().any(|known| name.eq_ignore_ascii_case(known))
        || name.as_encoded_bytes().starts_with(b"._")
}

#[cfg(test)]
mod tests {
    use super::*;

    const REFUSED: [&str; 13] = [
        "NUL",
        "con.png",
        "Aux.tar.gz",
        "nul .png",
        "COM1.png",
        "lpt².png",
        "conout$",
        "a.png.",
        "a.png ",
        "ab:c.png",
        "why?.png",
        "a|b.png",
        "a\tb.png",
    ];

    #[test]
    fn only_windows_refuses_names() {
        for name in REFUSED.map(OsStr::new) {
            assert!(name_fault(name, Platform::Windows).is_some(), "{name:?}");
            assert_eq!([Platform::MacOs, Platform::Unix].map(|other| name_fault(name, other)), [None; 2]);
        }
        for name in ["cone.png", "com.png", "com10.png", "a.con", ".hidden", "ü 1 (2).png", "%04d.png"] {
            assert_eq!(name_fault(name.as_ref(), Platform::Windows), None, "{name}");
        }
    }

    #[test]
    fn windows_takes_every_name_that_is_made_from_an_entry() {
        for entry in REFUSED.into_iter().chain(["com¹", "_prn_", r"..\..\a", "C:/a", "\"*\" <1>"]) {
            let name = format!("{}.png", file_stem(entry));
            assert_eq!(name_fault(name.as_ref(), Platform::Windows), None, "{name}");
            assert!(!name.contains(['/', '\\']) && !is_hidden(name.as_ref()), "{name}");
        }
        assert_eq!(["Con", "a/b c"].map(file_stem), ["Con_", "a_b_c"]);
    }

    #[test]
    fn names_fold_across_case_and_composition() {
        let alike = [
            ["Fern", "fERN"],
            ["caf\u{e9}", "CAFE\u{301}"],
            ["\u{d55c}", "\u{1112}\u{1161}\u{11ab}"],
            ["οδος", "οδοσ"],
            ["Straße", "STRASSE"],
        ];
        for [one, other] in alike {
            assert_eq!(folded(one), folded(other));
        }
        assert_ne!(folded("café"), folded("cafe"));
    }
}
