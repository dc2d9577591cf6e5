//! Compiling WGSL and dispatching it, with buffers bound by the names that reflection finds.

use std::sync::{Arc, PoisonError};

use naga::{AddressSpace, StorageAccess};
use wgpu::{Buffer, BufferBindingType};

use super::dump::dump_kernel;
use super::timestamps::TimestampQuery;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::timing::{self, Phase};
use crate::gpu::{Gpu, Pacer};

/// Invocations in a workgroup of every kernel that [`Gpu::for_each`] runs.
pub(crate) const WORKGROUP: u32 = 64;

/// The most workgroups that every device allows in one dimension.
const MAX_WORKGROUPS: u32 = 65_535;

/// Joins files of `shaders/` into one source: `shader!("shared/batch", "solid/gather")`.
macro_rules! shader {
    ($($name:literal),+) => {
        concat!($(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $name, ".wgsl"))),+)
    };
}
pub(crate) use shader;

/// Buffers under the names that a shader gives them. Names that it lacks are passed over.
pub(crate) type Bindings<'a> = [(&'a str, &'a Buffer)];

/// A compiled entry point.
#[derive(Clone)]
pub(crate) struct Kernel {
    pipeline: wgpu::ComputePipeline,
    layout: wgpu::BindGroupLayout,
    slots: Arc<[BufferSlot]>,
}

/// A buffer of group 0 that the entry point uses.
struct BufferSlot {
    name: String,
    binding: u32,
    kind: BufferBindingType,
}

/// The run of items that one dispatch of [`Gpu::for_each`] covers.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(super) struct BatchUniform {
    pub first: u32,
    pub count: u32,
}

fn slots(source: &str, entry: &str) -> Result<Vec<BufferSlot>> {
    let broken = |detail: String| Error::Gpu(format!("the shader `{entry}` does not compile: {detail}"));
    let module =
        naga::front::wgsl::parse_str(source).map_err(|error| broken(error.emit_to_string(source)))?;
    let info =
        naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::all())
            .validate(&module)
            .map_err(|error| broken(error.emit_to_string(source)))?;
    let index = module.entry_points.iter().position(|point| point.name == entry);
    let uses = info.get_entry_point(index.ok_or_else(|| broken("no such entry point".into()))?);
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
    Ok(slots.collect())
}

impl Gpu {
    /// Compiles an entry point of `source`, or finds it compiled already.
    pub fn kernel(&self, source: &str, entry: &str) -> Result<Kernel> {
        let _span = timing::span(Phase::Compiling);
        let mut kernels = self.kernels.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (entry.to_owned(), source.to_owned());
        if let Some(kernel) = kernels.get(&key) {
            return Ok(kernel.clone());
        }
        dump_kernel(source, entry)?;
        let slots = slots(source, entry)?;
        let kernel = self.guard(|| self.compile(source, entry, slots))?;
        kernels.insert(key, kernel.clone());
        Ok(kernel)
    }

    /// How many kernels the device has compiled.
    pub fn compiled_kernels(&self) -> usize {
        self.kernels.lock().unwrap_or_else(PoisonError::into_inner).len()
    }

    fn compile(&self, source: &str, entry: &str, slots: Vec<BufferSlot>) -> Kernel {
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
            cache: None,
        });
        Kernel { pipeline, layout, slots: slots.into() }
    }

    /// Submits one dispatch of `workgroups`, without waiting. It should take tens of milliseconds.
    pub fn dispatch(&self, kernel: &Kernel, bindings: &Bindings, workgroups: [u32; 2]) -> Result<()> {
        let bind = |slot: &BufferSlot| match bindings.iter().find(|(name, _)| *name == slot.name) {
            Some((_, buffer)) => {
                Ok(wgpu::BindGroupEntry { binding: slot.binding, resource: buffer.as_entire_binding() })
            }
            None => Err(Error::Gpu(format!("the shader's buffer `{}` is not bound", slot.name))),
        };
        let entries = &kernel.slots.iter().map(bind).collect::<Result<Vec<_>>>()?;
        let timestamps = TimestampQuery::new(self)?;
        self.submit(|encoder| {
            let descriptor = wgpu::BindGroupDescriptor { label: None, layout: &kernel.layout, entries };
            let timestamp_writes = timestamps.as_ref().map(TimestampQuery::writes);
            let mut pass =
                encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
            pass.set_pipeline(&kernel.pipeline);
            pass.set_bind_group(0, &self.device.create_bind_group(&descriptor), &[]);
            pass.dispatch_workgroups(workgroups[0], workgroups[1], 1);
        })?;
        timestamps.map_or(Ok(()), |timestamps| timestamps.stop(self))
    }

    /// Runs one invocation for each of `count` items, in short submissions, and waits for them.
    /// The kernel includes `shared/batch.wgsl`, which gives each invocation its item.
    pub fn for_each(
        &self,
        kernel: &Kernel,
        bindings: &Bindings,
        count: usize,
        progress: Progress,
    ) -> Result<()> {
        let count = u32::try_from(count).map_err(|_| {
            Error::Limit(format!("{count} items are too many for one pass; try a smaller size"))
        })?;
        let batch = self.uniform(&BatchUniform { first: 0, count: 0 })?;
        let bindings = [bindings, &[("batch", &batch)]].concat();
        // Neighbouring batches can differ much in cost, so the largest stays modest.
        let (initial, largest) = self.tuning.pick((2048, MAX_WORKGROUPS / 2), (1024, 8192));
        let mut pacer = Pacer::new(initial, largest);
        let mut first = 0;
        while first < count {
            let items = (count - first).min(pacer.size() * WORKGROUP);
            self.write(&batch, &[BatchUniform { first, count: items }])?;
            pacer.time(|| {
                self.dispatch(kernel, &bindings, [items.div_ceil(WORKGROUP), 1])?;
                self.wait()
            })?;
            first += items;
            progress.report(f64::from(first) / f64::from(count))?;
        }
        Ok(())
    }
}
