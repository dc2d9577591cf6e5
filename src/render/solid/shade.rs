//! A shaded picture of a mesh or a volume.

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::gpu::solid::{ResidentSubject, ShadingBuffers};
use crate::picture::Pixels;
use crate::plan::solid::{ShadingSetup, Subject};
use crate::render::engine::Engine;

impl Subject {
    pub fn picture(&self, engine: &Engine, stage: &ShadingSetup, progress: Progress) -> Result<Pixels> {
        match engine {
            Engine::Gpu(gpu) => {
                ShadingBuffers::default().picture(gpu, &mut ResidentSubject::new(gpu, self)?, stage, progress)
            }
            Engine::Cpu => crate::cpu::solid::picture(self, stage, progress),
        }
    }
}
