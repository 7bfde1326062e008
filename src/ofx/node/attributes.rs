//! The parameters for one shape's attributes. They show the selected shape's, change it, and style the next.

use super::names::joined;
use super::parameters::Parameters;
use crate::error::{Error, Result};
use crate::settings::{ATTRIBUTES, Control, FirstStage, Layer, ShapeKind, Style, Value};

/// The kind comes from the tool.
pub fn offered_attributes() -> impl Iterator<Item = &'static Control<Style>> {
    ATTRIBUTES.iter().filter(|control| control.id != "kind")
}

pub fn attribute_id(control: &Control<Style>) -> String {
    joined("selected", control.id)
}

pub(super) fn applies(control: &Control<Style>, style: &Style) -> bool {
    match control.id {
        "layer" => style.kind != ShapeKind::Ignore && !style.kind.is_click(),
        "guides" | "strength" => style.kind.has_pairs(),
        "firmness" => style.kind == ShapeKind::Point,
        _ if control.stage == FirstStage::Render => style.can_be_timed(),
        "columns" => style.kind == ShapeKind::Grid,
        "closed" => style.can_be_open(),
        "paired" => style.kind == ShapeKind::Curve,
        _ => style.is_line(),
    }
}

/// `style` with this attribute, if its kind has it.
pub fn restyled(mut style: Style, control: &Control<Style>, value: Value) -> Style {
    if applies(control, &style) {
        control.set(&mut style, value);
    }
    if style.kind == ShapeKind::Matte && style.layer == Layer::Background {
        style.layer = Layer::First;
    }
    style
}

/// Whether a new shape takes this attribute from the panel.
pub(super) fn is_kept_for_new(control: &Control<Style>, kind: ShapeKind) -> bool {
    ["path", "snap", "clamp", "columns"].contains(&control.id) || (control.id == "layer" && kind == ShapeKind::Matte)
}

/// A new shape's line runs as the panel has `shown`, and a guide belongs to `layer`, the one that it is on.
pub fn style_for_new(shown: &Style, kind: ShapeKind, layer: Layer) -> Style {
    let style = Style { layer: if kind.has_pairs() { layer } else { Style::of(kind).layer }, ..Style::of(kind) };
    let kept = offered_attributes().filter(|control| is_kept_for_new(control, kind));
    kept.fold(style, |style, control| restyled(style, control, control.get(shown)))
}

impl Parameters<'_> {
    pub(super) fn shown_style(self, time: f64) -> Style {
        let mut style = Style::default();
        for control in offered_attributes() {
            self.attribute(control, time).into_iter().flatten().for_each(|value| control.set(&mut style, value));
        }
        style
    }

    pub fn attribute(self, control: &Control<Style>, time: f64) -> Result<Option<Value>> {
        self.value(&attribute_id(control), control, time).transpose().map_err(Error::Invalid)
    }

    /// They only mirror the shape, so they make no undo step. Fusion still wants them set inside one.
    pub fn show_style(self, style: &Style, is_in_undo_step: bool) {
        let differs =
            |control: &&Control<Style>| self.attribute(control, 0.0).ok().flatten() != Some(control.get(style));
        let stale: Vec<_> = offered_attributes().filter(|control| applies(control, style)).filter(differs).collect();
        let _undo_step = (!stale.is_empty() && !is_in_undo_step).then(|| self.undo_step(c"Select shape"));
        stale.into_iter().for_each(|control| self.unrecorded().store(&attribute_id(control), &control.get(style)));
    }
}
