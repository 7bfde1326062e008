//! The blend's buttons.

use glam::DVec2;

use crate::error::{Error, Result};
use crate::ofx::binding::Action;
use crate::ofx::host::CanonicalPoint;
use crate::ofx::node::blend_names::{ADD_POINT, DELETE_ALL, DELETE_POINT};
use crate::ofx::node::{BlendNode, Instance, Parameters, Slot, blend_points};
use crate::panics::lock;

/// Returns whether the parameter is one that the plug-in acts on.
pub fn act_on(id: &str, action: Action, instance: &Instance) -> Result<bool> {
    let (parameters, (node, sources)) = (instance.parameters(action), instance.blend_on_show(action));
    if id == ADD_POINT.id {
        // Each new point lands a little further on, so that none hides another.
        let index = blend_points::free_number(&node.points)? - 1;
        let share = 0.5 + 0.03 * DVec2::new((index % 10) as f64, (index / 10) as f64);
        let place =
            node.wiring.region(action.effect.clips).map_or(CanonicalPoint(share), |frame| frame.at_share(share));
        let (notes, _undo_step) = (instance.notebook(action).read().blend, parameters.undo_step(c"Add point"));
        let (mark, _) = parameters.add_point((&node, &sources), notes.as_deref(), place)?;
        let session = &mut *lock(&instance.session);
        session.selected_source = mark.source;
        session.select(Slot(mark.number));
    } else if id == DELETE_POINT.id {
        let selected = lock(&instance.session).selected.take().map(|end| end.slot.0);
        let on_show = node.points.keys().filter(|mark| node.shown.is_none_or(|shown| shown == mark.source));
        let numbers: Vec<usize> = on_show.map(|mark| mark.number).collect();
        let number = selected.filter(|number| numbers.contains(number)).or(numbers.last().copied());
        let number = number.ok_or_else(|| Error::Invalid("there is nothing to delete".to_owned()))?;
        let _undo_step = parameters.undo_step(c"Delete point");
        parameters.delete_point(&node.points, number, node.shown);
    } else if id == DELETE_ALL.id {
        let _undo_step = parameters.undo_step(c"Delete all");
        blend_points::NUMBERS.for_each(|number| parameters.delete_point(&node.points, number, None));
    } else {
        return Ok(false);
    }
    Ok(true)
}

/// The caller has opened an undo step.
pub fn start_following(parameters: Parameters, node: &BlendNode) {
    let unkeyed = node.points.iter().filter(|(mark, _)| parameters.point_keys(**mark).is_empty());
    unkeyed.for_each(|(mark, place)| parameters.put_point(*mark, *place, node.time, true));
}
