//! A `[[layer]]` table.

use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::map::MapTable;
use crate::base::error::Result;
use crate::formula::Parameters;
use crate::scene::layer::Layer;
use crate::scene::orbit::OrbitSettings;
use crate::scene::{Map, Palette};

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct LayerTable {
    palette: Option<Palette>,
    orbit: OrbitSettings,
    r#final: Option<Spanned<MapTable>>,
    map: Vec<Spanned<MapTable>>,
}

impl LayerTable {
    /// The layer of this number, from 1, in `text`.
    pub fn read(self, number: usize, text: &str, shared: &Parameters) -> Result<Layer> {
        let read =
            |table, label: &str| MapTable::read(table, text, shared, &format!("layer {number}, {label}"));
        Ok(Layer {
            maps: (1..)
                .zip(&self.map)
                .map(|(map, table)| read(table, &format!("map {map}")))
                .collect::<Result<_>>()?,
            final_map: self.r#final.as_ref().map(|table| read(table, "the final map")).transpose()?,
            orbit: self.orbit,
            palette: self.palette,
        })
    }
}

impl From<Layer> for LayerTable {
    fn from(Layer { maps, final_map, orbit, palette }: Layer) -> Self {
        let table = |map: &Map| Spanned::new(0..0, MapTable::from(map));
        Self { palette, orbit, r#final: final_map.as_ref().map(table), map: maps.iter().map(table).collect() }
    }
}
