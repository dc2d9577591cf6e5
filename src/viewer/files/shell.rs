//! Spelling a command for the user's shell.

use egui::os::OperatingSystem;

use crate::base::error::{Error, Result};

/// Ends a POSIX here-document.
const END: &str = "END_OF_SCENE";

/// PowerShell takes each of these for a single quote.
const SINGLE_QUOTES: [char; 5] = ['\'', '\u{2018}', '\u{2019}', '\u{201a}', '\u{201b}'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shell {
    Posix,
    /// Where it can, it keeps to what `cmd` reads alike.
    Power,
}

impl Shell {
    pub fn of(system: OperatingSystem) -> Self {
        if system == OperatingSystem::Windows { Self::Power } else { Self::Posix }
    }

    fn quoted(self, word: &str) -> String {
        let has_only = |signs: &str| {
            !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || signs.contains(c))
        };
        // PowerShell takes `-.5` for a parameter, and splits it.
        let is_split = word.starts_with('-') && word.contains(['.', ':']);
        match self {
            Self::Posix if has_only("-_.,/=+%") => word.to_owned(),
            Self::Posix => format!("'{}'", word.replace('\'', r"'\''")),
            Self::Power if has_only(r"-_./\:=+%") && !is_split => word.to_owned(),
            Self::Power if !word.contains(['$', '`', '"', '\u{201c}', '\u{201d}', '\u{201e}']) => {
                format!("\"{word}\"")
            }
            Self::Power => {
                let doubled = |c| std::iter::repeat_n(c, 1 + usize::from(SINGLE_QUOTES.contains(&c)));
                format!("'{}'", word.chars().flat_map(doubled).collect::<String>())
            }
        }
    }

    /// The text that runs `words`, with the lines of `scene` as standard input.
    pub fn command(self, words: &[String], scene: Option<&str>) -> Result<String> {
        let line = words.iter().map(|word| self.quoted(word)).collect::<Vec<_>>().join(" ");
        let Some(scene) = scene else { return Ok(line) };
        // A name or a formula from a file must not end the scene early, and so reach the shell.
        let refuse = |what: &str| {
            Err(Error::Usage(format!("the scene holds {what}; save it, and copy the command then")))
        };
        let ends_here_string = |line: &str| {
            line.trim_start().strip_prefix(SINGLE_QUOTES).is_some_and(|rest| rest.starts_with('@'))
        };
        match self {
            Self::Posix if scene.contains(END) => refuse(&format!("the word {END}")),
            Self::Posix => Ok(format!("{line} <<'{END}'\n{scene}{END}\n")),
            Self::Power if scene.split(['\n', '\r']).any(ends_here_string) => {
                refuse("a line that starts with '@")
            }
            Self::Power => {
                // PowerShell 5 pipes in ASCII unless it is told otherwise.
                let encoding =
                    if scene.is_ascii() { "" } else { "$OutputEncoding = [Text.UTF8Encoding]::new(); " };
                Ok(format!("{encoding}@'\n{scene}'@ | {line}\n"))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words() -> [String; 7] {
        ["frond", r"C:\a.ifs", r"C:\my art\b&c.ifs", "$it's", "0.4,0.6", "-0.5", "#102030"].map(String::from)
    }

    #[test]
    fn words_are_quoted_for_their_shell() {
        assert_eq!(shlex::split(&Shell::Posix.command(&words(), None).unwrap()).unwrap(), words());
        assert_eq!(
            Shell::Power.command(&words(), None).unwrap(),
            r##"frond C:\a.ifs "C:\my art\b&c.ifs" '$it''s' "0.4,0.6" "-0.5" "#102030""##
        );
    }

    #[test]
    fn a_scene_goes_with_the_command_and_cannot_end_early() {
        let command = |shell: Shell, scene| shell.command(&words()[..1], Some(scene));
        assert_eq!(command(Shell::Power, "name = '$a'\n").unwrap(), "@'\nname = '$a'\n'@ | frond\n");
        assert!(command(Shell::Power, "name = 'é'\n").unwrap().starts_with("$OutputEncoding"));
        assert!(command(Shell::Power, "name = \"\"\"\n\u{2019}@\n\"\"\"\n").is_err());
        assert!(command(Shell::Posix, "name = \"\"\"\nEND_OF_SCENE\n\"\"\"\n").is_err());
    }
}
