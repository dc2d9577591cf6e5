//! The command line: one file a command. It is public for `main` alone, and no part of the API.

mod animate;
mod bench;
mod console;
mod convert;
mod info;
mod interrupt;
mod limits;
mod lists;
mod merge;
mod motion;
pub(crate) mod options;
pub(crate) mod overrides;
mod render;
mod shell;
pub(crate) mod solid;
mod values;
mod view;
pub(crate) mod warp;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

pub(crate) use self::console::Console;
use crate::base::error::{Error, Result};
use crate::formats::decoder_panic;
use crate::formats::filesystem::{Platform, expand_wildcards, uninterrupted};

/// Draws the attractors of iterated function systems, and applies fractal transformations
#[derive(Parser)]
#[command(name = "frond", version, max_term_width = 110, args_override_self = true, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print only warnings and errors on stderr
    #[arg(short, long, global = true, help_heading = "General")]
    quiet: bool,
    /// Threads for work on the CPU [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

const EXAMPLES: &str = "\
Examples:
  frond render fern -o fern.png
  frond warp photo.jpg --split 0.4,0.6 -o out.png
  frond help render";

#[derive(Subcommand)]
enum Command {
    Render(Box<render::Args>),
    Warp(Box<warp::Args>),
    View(Box<view::Args>),
    Animate(Box<animate::Args>),
    Pack(Box<warp::pack::PackArgs>),
    Unpack(warp::pack::UnpackArgs),
    Merge(Box<merge::Args>),
    Info(Box<info::Args>),
    Convert(Box<convert::Args>),
    /// List the scenes and palettes that are built in
    #[command(after_help = "Examples:\n  frond presets")]
    Presets,
    /// List the graphics adapters, and what `--backend auto` takes
    #[command(after_help = "Examples:\n  frond devices")]
    Devices,
    Bench(bench::Args),
    /// Print a script that completes frond's commands and flags in a shell
    #[command(after_help = "Examples:\n  frond completions bash > frond.bash")]
    Completions {
        /// The shell that is to read it
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Examples:\n  frond man > frond.1")]
    Man,
}

impl Command {
    /// The argument that takes any number of files.
    fn file_list(&mut self) -> Option<&mut Vec<PathBuf>> {
        match self {
            Self::Warp(args) => Some(&mut args.inputs),
            Self::Animate(args) => Some(&mut args.inputs),
            Self::Merge(args) => Some(&mut args.parts),
            Self::Bench(args) => Some(&mut args.flames),
            _ => None,
        }
    }
}

fn run(mut cli: Cli, console: &Console) -> Result<()> {
    if let Some(files) = cli.command.file_list() {
        expand_wildcards(files, Platform::HOST);
    }
    let threads = cli.threads.map_or(0, usize::from);
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_global()
        .map_err(|cause| Error::Limit(format!("cannot start threads: {cause}; lower --threads")))?;
    match cli.command {
        Command::Render(args) => render::run(&args, console),
        Command::Warp(args) => warp::run(&args, console),
        Command::View(args) => view::run(&args, console),
        Command::Animate(args) => animate::run(&args, console),
        Command::Pack(args) => warp::pack::pack(&args, console),
        Command::Unpack(args) => warp::pack::unpack(&args, console),
        Command::Merge(args) => merge::run(&args, console),
        Command::Info(args) => info::run(&args, console),
        Command::Convert(args) => convert::run(&args, console),
        Command::Presets => lists::presets(console),
        Command::Devices => lists::devices(console),
        Command::Bench(args) => bench::run(&args, console),
        Command::Completions { shell } => shell::completions(shell, console),
        Command::Man => shell::man(console),
    }
}

/// Where no one is logged in, as on a render farm, Mesa's device selection prints "error:
/// XDG_RUNTIME_DIR is invalid" though nothing is wrong. A variable turns it off, and starting again
/// is the safe way to set one.
#[cfg(target_os = "linux")]
fn silence_wayland() {
    use std::os::unix::process::CommandExt;

    let mut arguments = std::env::args_os();
    if ["XDG_RUNTIME_DIR", "NODEVICE_SELECT"].iter().all(|name| std::env::var_os(name).is_none())
        && let (Ok(program), Some(name)) = (std::env::current_exe(), arguments.next())
    {
        // It returns only if it fails, and then the message is the only harm.
        let _ =
            std::process::Command::new(program).arg0(name).args(arguments).env("NODEVICE_SELECT", "1").exec();
    }
}

/// A decoder's panic, and wgpu's over a lost device, become errors, which say all that there is to say.
fn silence_caught_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let is_lost_device =
            panic.payload_as_str().is_some_and(|text| text.starts_with("Error in Device::poll"));
        if !is_lost_device && !decoder_panic::is_expected() {
            usual(panic);
        }
    }));
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    #[cfg(target_os = "linux")]
    silence_wayland();
    silence_caught_panics();
    let cli = Cli::parse();
    interrupt::listen();
    let console = Console::new(cli.quiet);
    match crate::bench::account::accounted(|| run(cli, &console)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // An interrupt makes jobs fail, by taking their files away. It has the last word.
            uninterrupted(|| ());
            console.error(&error);
            ExitCode::from(if matches!(error, Error::Usage(_)) { 2 } else { 1 })
        }
    }
}
