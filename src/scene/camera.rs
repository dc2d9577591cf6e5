//! How a 3D scene is seen: the scene's `[camera]` table.

use serde::{Deserialize, Serialize};

use crate::error::Result;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Camera {}

impl Camera {
    pub fn validate(&self) -> Result<()> {
        Ok(())
    }
}
