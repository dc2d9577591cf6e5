//! Compiling WGSL and dispatching it, with buffers bound by the names that reflection finds.

use std::sync::Arc;

use naga::{AddressSpace, StorageAccess};
use wgpu::{Buffer, BufferBindingType};

use super::dump::dump_kernel;
use super::lock;
use super::pacer::{Pacer, Portion};
use super::signing::{LANES_A_SIGNATURE, signed};
use super::stream::Work;
use crate::base::error::{Error, Result};
use crate::base::timing::{self, Phase};
use crate::gpu::{Counters, Gpu, Tuning};

/// Joins files of `shaders/` into one source: `shader!("shared/batch", "solid/gather")`.
macro_rules! shader {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $name, ".wgsl"))),+)
    };
}
pub(crate) use shader;

/// Buffers under the names that a shader gives them. Names that it lacks are passed over.
pub(crate) type Bindings<'a> = [(&'a str, &'a Buffer)];

/// A compiled entry point. Clones share what has been learnt of its speed.
#[derive(Clone)]
pub(crate) struct Kernel {
    pipeline: wgpu::ComputePipeline,
    layout: wgpu::BindGroupLayout,
    slots: Arc<[BufferSlot]>,
    /// Those that a workgroup leaves on its receipt.
    signatures: u32,
    pacer: Pacer,
}

impl Kernel {
    /// How much the next dispatch should do, in a unit of the caller's such as steps, so that it takes tens
    /// of milliseconds. Time is taken to grow with size times `weight`, such as a number of workgroups.
    /// The size is `first` until the kernel has run, and never above `most`.
    pub fn portion(&self, weight: u32, first: u32, most: u32) -> Portion {
        self.pacer.portion(weight, first, most)
    }
}

/// A buffer of group 0 that the entry point uses.
struct BufferSlot {
    name: String,
    binding: u32,
    kind: BufferBindingType,
}

fn broken(entry: &str, detail: &str) -> Error {
    Error::Gpu(format!("the shader `{entry}` does not compile: {detail}"))
}

/// The buffers of an entry point, and the invocations of its workgroups.
fn reflect(source: &str, entry: &str) -> Result<(Vec<BufferSlot>, u32)> {
    let broken = |detail: String| broken(entry, &detail);
    let module =
        naga::front::wgsl::parse_str(source).map_err(|error| broken(error.emit_to_string(source)))?;
    let info =
        naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::all())
            .validate(&module)
            .map_err(|error| broken(error.emit_to_string(source)))?;
    let index = module.entry_points.iter().position(|point| point.name == entry);
    let index = index.ok_or_else(|| broken("no such entry point".into()))?;
    let uses = info.get_entry_point(index);
    let used = module.global_variables.iter().filter(|(handle, _)| !uses[*handle].is_empty());
    let slots = used.filter_map(|(_, global)| {
        let kind = match global.space {
            AddressSpace::Uniform => BufferBindingType::Uniform,
            AddressSpace::Storage { access } => {
                BufferBindingType::Storage { read_only: !access.contains(StorageAccess::STORE) }
            }
            _ => return None,
        };
        Some(BufferSlot { name: global.name.clone()?, binding: global.binding.as_ref()?.binding, kind })
    });
    Ok((slots.collect(), module.entry_points[index].workgroup_size.iter().product()))
}

impl Gpu {
    /// Compiles an entry point of `source`, or finds it compiled already.
    pub fn kernel(&self, source: &str, entry: &str) -> Result<Kernel> {
        let _span = timing::span(Phase::Compiling);
        let mut kernels = lock(&self.shared.kernels);
        let key = (entry.to_owned(), source.to_owned());
        if let Some(kernel) = kernels.get(&key) {
            return Ok(kernel.clone());
        }
        // A device that someone else opened has had no chance to refuse it.
        Tuning::forced()?;
        let source = &signed(source, entry)
            .ok_or_else(|| broken(entry, "it needs `@compute` first, and built-in values as parameters"))?;
        dump_kernel(source, entry)?;
        let (slots, invocations) = reflect(source, entry)?;
        let kernel = self.guard(|| self.compile(source, entry, slots, invocations))?;
        kernels.insert(key, kernel.clone());
        Ok(kernel)
    }

    /// How many kernels the device has compiled.
    pub fn compiled_kernels(&self) -> usize {
        lock(&self.shared.kernels).len()
    }

    fn compile(&self, source: &str, entry: &str, slots: Vec<BufferSlot>, invocations: u32) -> Kernel {
        let label = Some(entry);
        let describe = |slot: &BufferSlot| wgpu::BindGroupLayoutEntry {
            binding: slot.binding,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer {
                ty: slot.kind,
                has_dynamic_offset: false,
                min_binding_size: None,
            },
            count: None,
        };
        let entries: &Vec<_> = &slots.iter().map(describe).collect();
        let layout =
            self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries });
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let pipeline = self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: Some(&self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
                label,
                bind_group_layouts: &[Some(&layout)],
                immediate_size: 0,
            })),
            module: &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
            entry_point: Some(entry),
            compilation_options: Default::default(),
            cache: self.pipeline_cache(),
        });
        let signatures = invocations.div_ceil(LANES_A_SIGNATURE);
        Kernel { pipeline, layout, slots: slots.into(), signatures, pacer: Pacer::default() }
    }

    /// Submits one dispatch of `workgroups`, without waiting. It should take tens of milliseconds at most.
    pub fn dispatch(&self, kernel: &Kernel, bindings: &Bindings, workgroups: [u32; 2]) -> Result<()> {
        self.submit_dispatch(kernel, bindings, workgroups, Work { load: 1.0, ..Work::default() })
    }

    /// Submits a dispatch that does a [`Kernel::portion`], without waiting. When it is found done, the
    /// kernel's pace is corrected, and what it counted is added to `counters`. Buffers can be written
    /// again at once: a dispatch sees the writes that came before it and no others.
    pub fn dispatch_paced(
        &self,
        kernel: &Kernel,
        bindings: &Bindings,
        workgroups: u32,
        portion: Portion,
        counters: &Counters,
    ) -> Result<()> {
        let work =
            Work { load: portion.load(), portion: Some(portion), counters: Some(counters), signatures: 0 };
        self.submit_dispatch(kernel, bindings, [workgroups, 1], work)
    }

    fn submit_dispatch(
        &self,
        kernel: &Kernel,
        bindings: &Bindings,
        [across, down]: [u32; 2],
        work: Work,
    ) -> Result<()> {
        let bind = |slot: &BufferSlot| match bindings.iter().find(|(name, _)| *name == slot.name) {
            Some((_, buffer)) => {
                Ok(wgpu::BindGroupEntry { binding: slot.binding, resource: buffer.as_entire_binding() })
            }
            None => Err(Error::Gpu(format!("the shader's buffer `{}` is not bound", slot.name))),
        };
        let own = kernel
            .slots
            .iter()
            .filter(|slot| slot.name != "receipt")
            .map(bind)
            .collect::<Result<Vec<_>>>()?;
        let signatures = u64::from(across) * u64::from(down) * u64::from(kernel.signatures);
        self.submit_work(Work { signatures, ..work }, |encoder, receipt| {
            #[cfg(test)]
            let across = across - u32::from(across > 0 && self.suffers(super::faults::Fault::CutShort));
            let entries = &[&own[..], &[receipt.binding()]].concat();
            let descriptor = wgpu::BindGroupDescriptor { label: None, layout: &kernel.layout, entries };
            let timestamp_writes = receipt.timestamp_writes();
            let mut pass =
                encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
            pass.set_pipeline(&kernel.pipeline);
            pass.set_bind_group(0, &self.device.create_bind_group(&descriptor), &[]);
            pass.dispatch_workgroups(across, down, 1);
            drop(pass);
            receipt.resolve_timestamps(encoder);
        })
        .map(drop)
    }
}
