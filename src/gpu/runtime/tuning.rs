//! The two ways in which work is shaped for a device.

use wgpu::{AdapterInfo, DeviceType};

use crate::base::error::{Error, Result};

/// What kernels and submissions are shaped for. Either runs on any device.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Tuning {
    /// A GPU: it needs tens of thousands of invocations to hide its latency, and has a watchdog.
    Hardware,
    /// A driver that runs shaders on the CPU: a few cores, with caches, and 4 to 16 lanes each.
    Software,
}

impl Tuning {
    /// The variable that forces a tuning, whatever the adapter.
    pub const VARIABLE: &str = "FROND_TUNING";

    /// The one that `FROND_TUNING` names, if it is set.
    pub fn forced() -> Result<Option<Self>> {
        let Some(value) = std::env::var_os(Self::VARIABLE).filter(|value| !value.is_empty()) else {
            return Ok(None);
        };
        let value = value.to_string_lossy();
        let wrong =
            |_| Error::Usage(format!("{} is `{value}`; set it to `hardware` or `software`", Self::VARIABLE));
        value.parse().map(Some).map_err(wrong)
    }

    /// The one that suits an adapter.
    pub fn of(adapter: &AdapterInfo) -> Self {
        if adapter.device_type == DeviceType::Cpu { Self::Software } else { Self::Hardware }
    }

    /// The value for this tuning.
    pub fn pick<T>(self, hardware: T, software: T) -> T {
        match self {
            Self::Hardware => hardware,
            Self::Software => software,
        }
    }
}
