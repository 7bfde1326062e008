//! A solid subject's field is several solves, so it is kept on disk with what the networks found.

use glam::{UVec2, Vec2};

use super::matching::Match;
use crate::error::Result;
use crate::morph::plan::Treatment;
use crate::morph::stage::{Keyed, Run};
use crate::network::{DiskKey, Stamp};
use crate::settings::Quality;
use crate::solve::{HalfwayField, VectorGrid};

pub fn get_or_solve(solved_from: &Keyed<Match>, run: Run) -> Result<HalfwayField> {
    let is_slow = solved_from.treatment == Treatment::Solid && solved_from.settings.quality != Quality::Draft;
    // A stage's key holds only within one build, and another device rounds otherwise.
    let Some(code) = Stamp::of_own_code().filter(|_| is_slow) else { return solved_from.solve(run) };
    let (disk, name) = (run.engine.models.disk(), DiskKey::new((solved_from, code, &run.engine.device().name)));
    if let Some([nodes, values]) = disk.get(name).as_deref() {
        let (nodes, values) = (UVec2::new(nodes[0] as u32, nodes[1] as u32), values.chunks_exact(2));
        let grid =
            VectorGrid { nodes, extent: solved_from.canvas().extent(), values: values.map(Vec2::from_slice).collect() };
        return Ok(HalfwayField { by_meaning: true, ..HalfwayField::new(run.gpu(), grid)? });
    }
    let field = solved_from.solve(run)?;
    // One without meaning may be owed to a model that could not be read this time.
    if field.by_meaning {
        let VectorGrid { nodes, values, .. } = &field.grid;
        disk.put(name, &vec![nodes.as_vec2().to_array().into(), bytemuck::cast_slice(values).into()]);
    }
    Ok(field)
}
