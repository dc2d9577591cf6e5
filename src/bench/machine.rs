//! What the benchmarks run on.

use std::process::Command;

use serde::Serialize;

use crate::base::error::{Error, Result};
use crate::base::words::counted;
use crate::gpu::{self, Gpu};
use crate::render::engine::{Backend, Engine};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Adapter {
    pub name: String,
    pub api: String,
    pub driver: String,
    pub is_software: bool,
}

/// What does the work of one measurement.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Device {
    /// With so many threads.
    Cpu(usize),
    /// With its place among the adapters.
    Gpu(usize, Adapter),
    Flam3,
}

impl Device {
    pub fn label(&self) -> String {
        match self {
            Self::Cpu(threads) => format!("CPU, {}", counted(*threads, "thread")),
            Self::Gpu(index, adapter) if adapter.is_software => format!("GPU {}, software driver", index + 1),
            Self::Gpu(index, _) => format!("GPU {}", index + 1),
            Self::Flam3 => "flam3".into(),
        }
    }

    /// Makes a command of this program use the device.
    pub(super) fn select(&self, command: &mut Command) {
        match self {
            Self::Cpu(threads) => command.args(["--backend", "cpu", "--threads", &threads.to_string()]),
            Self::Gpu(_, adapter) => command
                .args(["--backend", "gpu"])
                .env("WGPU_ADAPTER_NAME", &adapter.name)
                .env("WGPU_BACKEND", &adapter.api),
            Self::Flam3 => command,
        };
    }

    /// The device in this process. The CPU has all its threads there.
    pub fn open(&self) -> Result<Engine> {
        let Self::Gpu(index, adapter) = self else { return Ok(Engine::open(Backend::Cpu)?.0) };
        let gone = || Error::Gpu(format!("{} is gone", adapter.name));
        Gpu::with_large_buffers(gpu::adapters().get(*index).ok_or_else(gone)?).map(Engine::from)
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Machine {
    pub system: String,
    pub cpu: String,
    pub threads: usize,
    pub adapters: Vec<Adapter>,
    pub has_flam3: bool,
}

impl Machine {
    pub(super) fn find() -> Self {
        let describe = |adapter: &wgpu::Adapter| {
            let info = adapter.get_info();
            Adapter {
                api: info.backend.to_str().into(),
                driver: format!("{} {}", info.driver, info.driver_info).trim().into(),
                is_software: info.device_type == wgpu::DeviceType::Cpu,
                name: info.name,
            }
        };
        let flam3 = format!("flam3-render{}", std::env::consts::EXE_SUFFIX);
        Self {
            system: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            cpu: cpu_name().map_or("an unknown CPU".into(), |name| name.trim().into()),
            threads: rayon::current_num_threads(),
            adapters: gpu::adapters().iter().map(describe).collect(),
            has_flam3: std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
                .any(|it| it.join(&flam3).is_file()),
        }
    }

    /// The CPU with all threads, and then each adapter.
    pub fn backends(&self) -> Vec<Device> {
        let adapters =
            self.adapters.iter().cloned().enumerate().map(|(index, adapter)| Device::Gpu(index, adapter));
        [Device::Cpu(self.threads)].into_iter().chain(adapters).collect()
    }

    /// One thread, and then [`Machine::backends`].
    pub fn devices(&self) -> Vec<Device> {
        (self.threads > 1).then_some(Device::Cpu(1)).into_iter().chain(self.backends()).collect()
    }

    /// What `--backend auto` takes.
    pub fn default_device(&self) -> Device {
        let is_hardware = |device: &Device| matches!(device, Device::Gpu(_, adapter) if !adapter.is_software);
        self.backends().into_iter().find(is_hardware).unwrap_or(Device::Cpu(self.threads))
    }
}

fn cpu_name() -> Option<String> {
    if cfg!(target_os = "macos") {
        let output = Command::new("sysctl").args(["-n", "machdep.cpu.brand_string"]).output().ok()?;
        return String::from_utf8(output.stdout).ok();
    }
    let Ok(facts) = std::fs::read_to_string("/proc/cpuinfo") else {
        return std::env::var("PROCESSOR_IDENTIFIER").ok();
    };
    facts.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1.to_owned()))
}
