//! Compiles the kernels that `FROND_DUMP_KERNELS` wrote, and prints the driver's statistics.
//!
//! `aco ENTRY-HASH.wgsl...` prints lines of file, statistic and value, parted by tabs. With
//! `RADV_FORCE_FAMILY`, Mesa's driver for AMD offers a device that only compiles, and needs no GPU.

mod compiler;
mod translation;

use std::path::Path;
use std::process::ExitCode;

use compiler::Compiler;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn report(compiler: &Compiler, path: &Path) -> Result<()> {
    let name = path.file_stem().and_then(|stem| stem.to_str());
    let (entry, _) = name.and_then(|name| name.split_once('-')).ok_or("its name is not ENTRY-HASH.wgsl")?;
    let kernel = translation::translate(&std::fs::read_to_string(path)?, entry)?;
    for (statistic, value) in compiler.statistics(&kernel)? {
        println!("{}\t{statistic}\t{value}", path.display());
    }
    Ok(())
}

fn run() -> Result<()> {
    let compiler = Compiler::open()?;
    std::env::args().skip(1).try_for_each(|path| {
        report(&compiler, Path::new(&path)).map_err(|cause| format!("{path}: {cause}").into())
    })
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            eprintln!("aco: {cause}");
            ExitCode::FAILURE
        }
    }
}
