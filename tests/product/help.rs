//! What the program says of itself.

use crate::support::Folder;

#[test]
fn every_command_has_examples_completions_and_a_section_of_the_manual_page() {
    let folder = Folder::new();
    let (man, completions) = (folder.ok("man").stdout, folder.ok("completions bash").stdout);
    for command in "render warp view animate pack unpack merge info convert presets devices bench".split(' ')
    {
        let help = folder.ok(&format!("{command} --help")).stdout;
        let (_, examples) =
            help.split_once("Examples:").unwrap_or_else(|| panic!("{command} has no examples"));
        assert!(examples.contains(&format!("frond {command}")), "{command}");
        assert!(man.contains(&format!(".SH \"FROND {}\"", command.to_uppercase())), "{command}");
        assert!(completions.contains(&format!("frond,{command})")), "{command}");
    }
    assert!(man.contains("\\-\\-span") && completions.contains("--span"));
}
