//! How errors and warnings name the settings of a job.
//!
//! The core knows no flags. It writes ‘samples’ for a setting and ‘method = chaos’ for one with a value,
//! by the name that the scene file and the library give it. The command line rewords those as its flags.

/// The text with each setting in it replaced by what `word` makes of its name and its value.
/// Where that is `None`, the setting stays as it is.
pub(crate) fn reworded(text: &str, word: impl Fn(&str, Option<&str>) -> Option<String>) -> String {
    let mut parts = text.split('‘');
    let mut result = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let found = part.split_once('’').and_then(|(setting, rest)| {
            let (name, value) =
                setting.split_once(" = ").map_or((setting, None), |(name, value)| (name, Some(value)));
            Some(word(name, value)? + rest)
        });
        result += &found.unwrap_or_else(|| format!("‘{part}"));
    }
    result
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn only_known_settings_are_reworded() {
        let word = |name: &str, value: Option<&str>| {
            (name == "span").then(|| format!("<{name}{}>", value.unwrap_or("")))
        };
        assert_eq!(
            reworded("‘fern’: widen ‘span’, or ‘span = 2’ ‘", word),
            "‘fern’: widen <span>, or <span2> ‘"
        );
    }

    proptest! {
        #![proptest_config(crate::base::testing::seeded(64))]
        #[test]
        fn other_text_is_untouched(text in "[‘’a= ]{0,12}") {
            prop_assert_eq!(reworded(&text, |_, _| None), text);
        }
    }
}
