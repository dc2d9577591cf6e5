//! What tests of shaders share.

use std::sync::LazyLock;

use naga::back::{hlsl, msl, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::signing::signed;
use crate::gpu::{Gpu, adapters};

/// A fresh device with default limits only. Fails the test where there is no adapter.
pub(crate) fn fresh_gpu() -> Gpu {
    let adapter = adapters().into_iter().next().expect("no adapter: tests/run installs a software one");
    let limits = wgpu::Limits::default().or_worse_values_from(&adapter.limits());
    Gpu::on_adapter(&adapter, limits).unwrap()
}

/// The device that tests share.
pub(crate) fn gpu() -> Gpu {
    static SHARED: LazyLock<Gpu> = LazyLock::new(fresh_gpu);
    SHARED.clone()
}

fn parse(source: &str) -> naga::Module {
    naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)))
}

/// Validates with default capabilities, and translates to SPIR-V, MSL and HLSL. Kernels are taken as they
/// are compiled, with their signing.
pub(crate) fn assert_portable(source: &str) {
    let kernels =
        parse(source).entry_points.into_iter().filter(|point| point.stage == naga::ShaderStage::Compute);
    let source =
        &kernels.fold(source.to_owned(), |source, point| signed(&source, &point.name).expect("cannot sign"));
    let module = parse(source);
    assert!(!module.entry_points.is_empty());
    let info = Validator::new(ValidationFlags::all(), Capabilities::default())
        .validate(&module)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    spv::write_vec(&module, &info, &Default::default(), None).unwrap();
    let options = msl::Options { lang_version: (2, 1), ..Default::default() };
    let (_, metal) = msl::write_string(&module, &info, &options, &Default::default()).unwrap();
    assert!(metal.entry_point_names.iter().all(Result::is_ok));
    let (mut text, options, pipeline) = (String::new(), Default::default(), Default::default());
    let direct3d = hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).unwrap();
    assert!(direct3d.entry_point_names.iter().all(Result::is_ok));
}

/// The size of a WGSL struct, and its members' names and offsets.
pub(crate) fn wgsl_layout(source: &str, name: &str) -> (usize, Vec<(String, usize)>) {
    let module = parse(source);
    let found = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name));
    let Some((_, naga::Type { inner: naga::TypeInner::Struct { members, span }, .. })) = found else {
        panic!("the shader has no struct {name}")
    };
    (
        *span as usize,
        members.iter().map(|member| (member.name.clone().unwrap(), member.offset as usize)).collect(),
    )
}

/// Holds a host struct against the WGSL struct of the same name: size, and every member's offset.
/// Host fields that only pad are left out of the list.
macro_rules! assert_layout {
    ($source:expr, $name:ident { $($field:ident),+ $(,)? }) => {
        assert_eq!(
            $crate::gpu::check::wgsl_layout($source, stringify!($name)),
            (size_of::<$name>(), vec![$((stringify!($field).to_owned(), std::mem::offset_of!($name, $field))),+]),
            "the shader's and the host's {}",
            stringify!($name),
        )
    };
}
pub(crate) use assert_layout;

mod tests {
    use super::*;
    use crate::base::error::{Error, Result};
    use crate::base::progress::Progress;
    use crate::gpu::runtime::batches::BatchUniform;
    use crate::gpu::{Batches, shader};

    const COUNTING: &str = concat!(
        shader!("shared/batch"),
        "@group(0) @binding(0) var<storage, read_write> numbers: array<u32>;
        @compute @workgroup_size(64) fn count(@builtin(global_invocation_id) id: vec3u) {
            if id.x < batch.count { numbers[batch.first + id.x] += batch.first + id.x; }
        }"
    );

    fn count(gpu: &Gpu, length: usize) -> Result<Vec<u32>> {
        let numbers = gpu.zeroed::<u32>(length)?;
        gpu.for_each(&gpu.kernel(COUNTING, "count")?, &[("numbers", &numbers)], length, Progress::new(&()))?;
        gpu.read(&numbers, length)
    }

    #[test]
    fn every_item_runs_once_past_the_limit_on_workgroups() {
        assert_layout!(COUNTING, BatchUniform { first, count });
        assert!(count(&gpu(), 5_000_001).unwrap().into_iter().eq(0..5_000_001));
    }

    #[test]
    fn a_long_job_keeps_the_queue_full_but_bounded_and_the_next_knows_its_pace() {
        let gpu = fresh_gpu();
        gpu.stall();
        let (kernel, numbers) = (gpu.kernel(COUNTING, "count").unwrap(), gpu.zeroed::<u32>(1 << 18).unwrap());
        let mut batches = Batches::new(&gpu, &kernel, 1 << 18).unwrap();
        (batches.first_workgroups, batches.most_workgroups) = (1, 16);
        batches.submit(&gpu, &[("numbers", &numbers)]).unwrap();
        while batches.done() < 1.0 {
            gpu.make_room().unwrap();
            assert!((1..64).contains(&batches.counters.pending()), "{}", batches.counters.pending());
            batches.submit(&gpu, &[("numbers", &numbers)]).unwrap();
        }
        assert!(gpu.waits() > 3 && gpu.read::<u32>(&numbers, 1 << 18).unwrap().into_iter().eq(0..1 << 18));
        // Whatever was learnt of it, a caller's first guess no longer counts.
        let again = gpu.new_stream().kernel(COUNTING, "count").unwrap();
        assert!(again.portion(1, 1 << 20, 1 << 20).size() <= 64);
    }

    #[test]
    fn a_lost_device_is_one_clear_error() {
        let gpu = fresh_gpu();
        count(&gpu, 100).unwrap();
        gpu.device.destroy();
        let message = count(&gpu, 100).unwrap_err().to_string();
        assert!(message.contains("the device was lost") && message.contains("‘backend = cpu’"), "{message}");
    }

    #[test]
    fn a_buffer_past_the_devices_limit_is_refused() {
        assert!(matches!(count(&gpu(), 1 << 30), Err(Error::Limit(_))));
    }
}
