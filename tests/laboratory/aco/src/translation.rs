//! WGSL to SPIR-V, as wgpu's Vulkan backend does it on AMD's driver.

use std::ffi::CString;

use ash::vk;
use naga::back::{pipeline_constants, spv};
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{AddressSpace, ShaderStage};

use crate::Result;

/// One compute entry point.
pub struct Kernel {
    pub entry: CString,
    pub spirv: Vec<u32>,
    /// The buffers that it uses, all of group 0, by binding.
    pub buffers: Vec<(u32, vk::DescriptorType)>,
}

fn options() -> spv::Options<'static> {
    spv::Options {
        lang_version: (1, 6),
        flags: spv::WriterFlags::LABEL_VARYINGS | spv::WriterFlags::FORCE_POINT_SIZE,
        // The device checks buffers itself, with `robustBufferAccess2`.
        bounds_check_policies: BoundsCheckPolicies {
            index: BoundsCheckPolicy::Restrict,
            buffer: BoundsCheckPolicy::Unchecked,
            image_load: BoundsCheckPolicy::Unchecked,
            binding_array: BoundsCheckPolicy::Unchecked,
        },
        zero_initialize_workgroup_memory: spv::ZeroInitializeWorkgroupMemoryMode::Native,
        force_loop_bounding: true,
        emit_int_div_checks: true,
        ..Default::default()
    }
}

pub fn translate(source: &str, entry: &str) -> Result<Kernel> {
    let module = naga::front::wgsl::parse_str(source).map_err(|error| error.emit_to_string(source))?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::all())
        .validate(&module)
        .map_err(|error| error.emit_to_string(source))?;
    let stage = ShaderStage::Compute;
    let (module, info) =
        pipeline_constants::process_overrides(&module, &info, Some((stage, entry)), &Default::default())?;
    let pipeline = spv::PipelineOptions { shader_stage: stage, entry_point: entry.to_owned() };
    let spirv = spv::write_vec(&module, &info, &options(), Some(&pipeline))?;

    let index = module.entry_points.iter().position(|point| point.name == entry);
    let uses = info.get_entry_point(index.ok_or("it has no such entry point")?);
    let mut buffers = Vec::new();
    for (_, global) in module.global_variables.iter().filter(|(handle, _)| !uses[*handle].is_empty()) {
        let Some(binding) = &global.binding else { continue };
        let kind = match (binding.group, global.space) {
            (0, AddressSpace::Uniform) => vk::DescriptorType::UNIFORM_BUFFER,
            (0, AddressSpace::Storage { .. }) => vk::DescriptorType::STORAGE_BUFFER,
            _ => return Err("it binds something other than buffers of group 0".into()),
        };
        buffers.push((binding.binding, kind));
    }
    Ok(Kernel { entry: CString::new(entry)?, spirv, buffers })
}
