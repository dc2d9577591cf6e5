//! Writing out kernels as they are compiled, for other compilers and for profilers.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use crate::base::error::{Error, Result};

/// The variable that names the folder.
const VARIABLE: &str = "FROND_DUMP_KERNELS";

/// Writes `ENTRY-HASH.wgsl` if a folder was named. The file is a whole module, which may have other
/// entry points too.
pub(super) fn dump_kernel(source: &str, entry: &str) -> Result<()> {
    let Some(folder) = std::env::var_os(VARIABLE).filter(|folder| !folder.is_empty()).map(PathBuf::from)
    else {
        return Ok(());
    };
    let mut hasher = DefaultHasher::new();
    source.hash(&mut hasher);
    let path = folder.join(format!("{entry}-{:016x}.wgsl", hasher.finish()));
    std::fs::create_dir_all(&folder).and_then(|()| std::fs::write(&path, source)).map_err(|cause| {
        Error::Gpu(format!("cannot write {}: {cause}; name another folder in {VARIABLE}", path.display()))
    })
}
