//! `frond completions` and `frond man`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Console};
use crate::base::error::{Error, Result};

pub(super) fn completions(shell: Shell, console: &Console) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "frond", &mut script);
    console.print(&String::from_utf8_lossy(&script))
}

/// One page, with a section for each command.
pub(super) fn man(console: &Console) -> Result<()> {
    let (mut command, mut page) = (Cli::command().disable_help_subcommand(true), Vec::new());
    command.build();
    let mut render = || -> std::io::Result<()> {
        clap_mangen::Man::new(command.clone()).render(&mut page)?;
        for subcommand in command.get_subcommands() {
            let (man, mut section) = (clap_mangen::Man::new(subcommand.clone()), Vec::new());
            man.render_synopsis_section(&mut section)?;
            man.render_options_section(&mut section)?;
            let examples =
                subcommand.get_after_help().map(ToString::to_string).unwrap_or_default().replace('\\', "\\e");
            let section = String::from_utf8_lossy(&section).replace("\n.SH ", "\n.SS ");
            page.extend(
                format!(
                    ".SH \"FROND {}\"\n{section}.PP\n.nf\n{examples}\n.fi\n",
                    subcommand.get_name().to_uppercase()
                )
                .bytes(),
            );
        }
        Ok(())
    };
    render().map_err(|cause| Error::writing("the manual page".as_ref(), cause))?;
    console.print(&String::from_utf8_lossy(&page))
}
