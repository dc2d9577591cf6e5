//! Progressive rendering: pictures that are refined in short steps and written into textures, with
//! no pixel read back. The passes are those of a whole render, and so is the finished picture.
//!
//! ```text
//! Scene ───> Progressive (Plan, Sampling, histogram, tone mapping) ──┐
//! Photo ───> LivePhoto ──────────────────────────────────────────────┼──> pixels ──> a texture
//! Subject ─> LiveSolid ──────────────────────────────────────────────┘
//! ```

mod attractor;
mod host_pass;
#[cfg_attr(not(feature = "viewer"), allow(dead_code, reason = "only the window shows a warp live"))]
pub(crate) mod photo;
mod sampling;
#[cfg_attr(not(feature = "viewer"), allow(dead_code, reason = "only the window shows a warp live"))]
pub(crate) mod solid;
pub(crate) mod texture;

pub use attractor::Progressive;

use super::Renderer;
use crate::base::error::{Error, Result};
use crate::gpu::Gpu;

impl Renderer {
    /// The device whose textures can be drawn into, with a stream for one picture.
    fn texture_device(&self) -> Result<Gpu> {
        self.engine.gpu().filter(|_| self.shares_device).map(Gpu::new_stream).ok_or_else(|| {
            Error::Usage(
                "this renderer cannot draw into your textures; make it with `Renderer::on_device`".into(),
            )
        })
    }
}
