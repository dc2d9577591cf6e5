//! `frond presets` and `frond devices`.

use super::Console;
use crate::base::error::Result;
use crate::base::progress::Observer;
use crate::formats::presets;
use crate::gpu;
use crate::render::engine::{Backend, Engine};
use crate::scene::Palette;

pub(super) fn presets(console: &Console) -> Result<()> {
    let width = presets::names().map(str::len).max().unwrap_or(0);
    let lines: String =
        presets::descriptions().map(|(name, about)| format!("{name:width$}  {about}\n")).collect();
    console.print(&lines)?;
    let warps = presets::warp_descriptions().map(|(name, about)| format!("\n{name:width$}  {about}"));
    console.note(&format!("\nfor `frond warp --preset`:{}", warps.collect::<String>()));
    console.note(&format!("\npalettes: {}", Palette::names().collect::<Vec<_>>().join(", ")));
    Ok(())
}

pub(super) fn devices(console: &Console) -> Result<()> {
    let mut text = String::new();
    for adapter in gpu::adapters() {
        let info = adapter.get_info();
        let buffer = adapter.limits().max_storage_buffer_binding_size >> 20;
        let driver = format!("{} {}", info.driver, info.driver_info);
        text += &format!("{}: {}, buffers up to {buffer} MiB\n", gpu::describe(&info), driver.trim());
    }
    if text.is_empty() {
        text += "no graphics adapter\n";
    }
    console.print(&format!("{text}--backend auto takes {}\n", Engine::open(Backend::Auto)?.1))
}
