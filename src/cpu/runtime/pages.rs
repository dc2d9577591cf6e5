//! Huge pages, which spare TLB misses in tables that are written at random places.

use memmap2::MmapMut;

use crate::base::error::{Result, too_little_memory};

/// Zeros in huge pages, where the system has them. With pages of 4 KB, most writes to a large table
/// would wait for their address to be translated.
pub(crate) struct Pages(MmapMut);

impl Pages {
    /// `what` names the table in an error.
    pub fn zeroed(bytes: usize, what: &str) -> Result<Self> {
        let map = MmapMut::map_anon(bytes).map_err(|_| too_little_memory(what, bytes as f64))?;
        // It is only advice, and small pages give the same result.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self(map))
    }

    pub fn items<T: bytemuck::Pod>(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}
