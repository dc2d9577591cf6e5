//! Keeping compiled pipelines between runs. wgpu can on Vulkan; Metal and Direct3D do it themselves.
//!
//! It only saves time, so nothing that goes wrong here is an error.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use crate::formats::output::write_file;

/// The variable that names another folder, or is `off`.
const VARIABLE: &str = "FROND_CACHE";

/// The most bytes of a file. A driver's cache can only grow, so one that outgrows this is begun again.
const MOST_BYTES: usize = 32 << 20;

/// The driver's cache, which is saved when it is dropped.
pub(super) struct PipelineCache {
    pub cache: wgpu::PipelineCache,
    path: PathBuf,
    /// The checksum of what the file held.
    loaded: Option<u32>,
}

fn folder() -> Option<PathBuf> {
    let named =
        |variable: &str| std::env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from);
    if let Some(folder) = named(VARIABLE) {
        return (folder != Path::new("off")).then_some(folder);
    }
    let of_user = named(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_CACHE_HOME" })
        .filter(|path| path.is_absolute());
    let in_home = || Some(std::env::home_dir().filter(|path| path.is_absolute())?.join(".cache"));
    Some(of_user.or_else(in_home)?.join("frond"))
}

/// A file is the CRC-32 of the data, and then the data. `None` unless it is whole.
fn load(path: &Path) -> Option<Vec<u8>> {
    // Opening a pipe would block.
    let file = path.is_file().then(|| File::open(path).ok())??;
    let mut bytes = Vec::new();
    file.take(MOST_BYTES as u64).read_to_end(&mut bytes).ok()?;
    let (checksum, data) = bytes.split_first_chunk()?;
    (u32::from_le_bytes(*checksum) == crc32fast::hash(data)).then(|| data.to_vec())
}

fn save(path: &Path, data: &[u8]) {
    if size_of::<u32>() + data.len() > MOST_BYTES {
        drop(std::fs::remove_file(path));
    } else if path.parent().is_some_and(|folder| std::fs::create_dir_all(folder).is_ok()) {
        let checksum = crc32fast::hash(data).to_le_bytes();
        drop(write_file(path, |out| out.write_all(&checksum).and_then(|()| out.write_all(data))));
    }
}

impl PipelineCache {
    /// The file for an adapter, if it can have one and that is not turned off.
    pub fn path(adapter: &wgpu::Adapter) -> Option<PathBuf> {
        let name = wgpu::util::pipeline_cache_key(&adapter.get_info())?;
        Some(folder()?.join(name)).filter(|_| adapter.features().contains(wgpu::Features::PIPELINE_CACHE))
    }

    /// The device must have the feature `PIPELINE_CACHE`.
    #[allow(unsafe_code, reason = "wgpu has no safe way to load compiled pipelines")]
    pub fn open(device: &wgpu::Device, path: PathBuf) -> Self {
        let data = load(&path);
        let descriptor = wgpu::PipelineCacheDescriptor { label: None, data: data.as_deref(), fallback: true };
        // SAFETY: the data must be what `get_data` returned, since drivers trust it. Only `save` writes
        // this file, in the user's own folder, and its checksum shows that it is undamaged. wgpu itself
        // passes over data of another adapter, driver or version.
        let cache = unsafe { device.create_pipeline_cache(&descriptor) };
        Self { cache, path, loaded: data.as_deref().map(crc32fast::hash) }
    }
}

impl Drop for PipelineCache {
    fn drop(&mut self) {
        if let Some(data) = self.cache.get_data().filter(|data| Some(crc32fast::hash(data)) != self.loaded) {
            save(&self.path, &data);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_file_is_loaded_and_none_outgrows_the_bound() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/cache");
        save(&path, b"pipelines");
        assert_eq!(load(&path).unwrap(), b"pipelines");
        let whole = std::fs::read(&path).unwrap();
        for at in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[at] ^= 1;
            for damaged in [&flipped[..], &whole[..at]] {
                std::fs::write(&path, damaged).unwrap();
                assert_eq!(load(&path), None);
            }
        }
        save(&path, &vec![0; MOST_BYTES]);
        assert!(!path.exists());
    }
}
