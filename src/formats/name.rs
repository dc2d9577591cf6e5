//! Names that a format cannot hold as they are. Other programs get an ordinary name, and beside it, where
//! they do not look, lies the exact one in percent-encoding.

/// What stands for the name of a scene that has none.
const UNNAMED: &str = "unnamed";

/// Makes of any name one that a format can hold, or an empty one.
pub(super) type Simplify = fn(&str) -> String;

/// Whether the character is lost on the way through a text file, or is no character of XML.
pub(super) fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

fn ordinary(name: &str, simplify: Simplify) -> String {
    Some(simplify(name)).filter(|name| !name.is_empty()).unwrap_or_else(|| UNNAMED.into())
}

/// The ordinary name, and the exact one, encoded, if that differs.
pub(super) fn write(name: Option<&str>, simplify: Simplify) -> (String, Option<String>) {
    let name = name.unwrap_or(UNNAMED);
    let shown = ordinary(name, simplify);
    let exact = (shown != name).then(|| encode(name));
    (shown, exact)
}

/// The exact name, unless someone has since changed the ordinary one.
pub(super) fn read(shown: &str, exact: Option<&str>, simplify: Simplify) -> Option<String> {
    let exact = exact.and_then(decode).filter(|exact| ordinary(exact, simplify) == shown);
    exact.or_else(|| (!shown.is_empty()).then(|| shown.to_owned()))
}

fn encode(name: &str) -> String {
    let encoded = |(at, character): (usize, char)| {
        let is_inner_space = character == ' ' && at > 0 && at + 1 < name.len();
        let is_plain =
            !(is_unprintable(character) || character.is_whitespace() || "%\"{};<>&".contains(character));
        match character.to_string() {
            text if is_plain || is_inner_space => text,
            text => text.bytes().map(|byte| format!("%{byte:02X}")).collect(),
        }
    };
    name.char_indices().map(encoded).collect()
}

fn decode(encoded: &str) -> Option<String> {
    let mut parts = encoded.split('%');
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        let (digits, rest) = part.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(rest.as_bytes());
    }
    String::from_utf8(bytes).ok()
}
