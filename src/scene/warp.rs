//! A fractal transformation: the scene's `[warp]` table.

use serde::{Deserialize, Serialize};

use crate::error::Result;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {}

impl Settings {
    pub fn validate(&self) -> Result<()> {
        Ok(())
    }
}
