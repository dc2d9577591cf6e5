//! A Vulkan device that makes pipelines and tells their statistics.
//!
//! Vulkan has no safe interface, and wgpu neither opens a device that cannot run work nor offers
//! `VK_KHR_pipeline_executable_properties`. That is why this is a crate of its own. What it creates
//! lives until the process ends.

use ash::{ext, khr, vk};

use crate::Result;
use crate::translation::Kernel;

pub struct Compiler {
    device: ash::Device,
    executables: khr::pipeline_executable_properties::Device,
    /// Keeps the Vulkan loader in memory.
    _library: ash::Entry,
}

impl Compiler {
    /// Opens the first device, with the features of wgpu's that change the code.
    pub fn open() -> Result<Self> {
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let extensions =
            [khr::pipeline_executable_properties::NAME.as_ptr(), ext::robustness2::NAME.as_ptr()];
        let core = vk::PhysicalDeviceFeatures::default()
            .robust_buffer_access(true)
            .shader_int64(true)
            .shader_float64(true);
        let mut robustness = vk::PhysicalDeviceRobustness2FeaturesEXT::default().robust_buffer_access2(true);
        let mut atomics = vk::PhysicalDeviceVulkan12Features::default().shader_buffer_int64_atomics(true);
        let mut zeroing =
            vk::PhysicalDeviceVulkan13Features::default().shader_zero_initialize_workgroup_memory(true);
        let mut statistics = vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default()
            .pipeline_executable_info(true);
        let description = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&core)
            .push_next(&mut robustness)
            .push_next(&mut atomics)
            .push_next(&mut zeroing)
            .push_next(&mut statistics);
        // SAFETY: each description outlives its call, and the library outlives every handle.
        unsafe {
            let library = ash::Entry::load()?;
            let instance = library
                .create_instance(&vk::InstanceCreateInfo::default().application_info(&application), None)?;
            let physical = *instance.enumerate_physical_devices()?.first().ok_or("there is no device")?;
            let device = instance.create_device(physical, &description, None)?;
            let executables = khr::pipeline_executable_properties::Device::new(&instance, &device);
            Ok(Self { device, executables, _library: library })
        }
    }

    fn pipeline(&self, kernel: &Kernel) -> Result<vk::Pipeline> {
        let describe = |&(binding, kind): &(u32, vk::DescriptorType)| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(binding)
                .descriptor_type(kind)
                .descriptor_count(1)
                .stage_flags(vk::ShaderStageFlags::COMPUTE)
        };
        let bindings: Vec<_> = kernel.buffers.iter().map(describe).collect();
        let device = &self.device;
        // SAFETY: naga validated the code, and the layout has every buffer that it uses.
        unsafe {
            let set = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            let sets = [device.create_descriptor_set_layout(&set, None)?];
            let layout = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets);
            let code = vk::ShaderModuleCreateInfo::default().code(&kernel.spirv);
            let stage = vk::PipelineShaderStageCreateInfo::default()
                .stage(vk::ShaderStageFlags::COMPUTE)
                .module(device.create_shader_module(&code, None)?)
                .name(&kernel.entry);
            let description = vk::ComputePipelineCreateInfo::default()
                .flags(vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR)
                .stage(stage)
                .layout(device.create_pipeline_layout(&layout, None)?);
            let pipelines = device.create_compute_pipelines(vk::PipelineCache::null(), &[description], None);
            Ok(pipelines.map_err(|(_, cause)| cause)?[0])
        }
    }

    /// The statistics that are counts, under the driver's names, and the lanes of a wave.
    pub fn statistics(&self, kernel: &Kernel) -> Result<Vec<(String, u64)>> {
        let pipeline = self.pipeline(kernel)?;
        // SAFETY: the pipeline captured statistics, and has one executable. A value's format says
        // which member of the union it holds.
        unsafe {
            let whole = vk::PipelineInfoKHR::default().pipeline(pipeline);
            let lanes = self.executables.get_pipeline_executable_properties(&whole)?[0].subgroup_size;
            let mut counts = vec![("Lanes".to_owned(), u64::from(lanes))];
            let executable = vk::PipelineExecutableInfoKHR::default().pipeline(pipeline);
            for statistic in self.executables.get_pipeline_executable_statistics(&executable)? {
                if statistic.format == vk::PipelineExecutableStatisticFormatKHR::UINT64 {
                    counts.push((statistic.name_as_c_str()?.to_str()?.to_owned(), statistic.value.u64));
                }
            }
            Ok(counts)
        }
    }
}
