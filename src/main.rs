//! The `frond` command.

fn main() -> std::process::ExitCode {
    frond::cli::main()
}
