//! A shaded picture of a mesh or a volume.

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::solid::{Resident, Studio};
use crate::picture::Pixels;
use crate::plan::solid::{Stage, Subject};
use crate::render::engine::Engine;

impl Subject {
    pub fn picture(&self, engine: &Engine, stage: &Stage, progress: Progress) -> Result<Pixels> {
        match engine {
            Engine::Gpu(gpu) => {
                Studio::default().picture(gpu, &mut Resident::new(gpu, self)?, stage, progress)
            }
            Engine::Cpu => crate::cpu::solid::picture(self, stage, progress),
        }
    }
}
