//! Which parameters are in sight, and which do anything in the node's present state.

use super::attributes::{applies, attribute_id, is_kept_for_new, offered_attributes};
use super::context::Context;
use super::controls::switch_id;
use super::names::*;
use super::pairs::End;
use super::parameters::Parameters;
use super::snapshot::Node;
use super::tools::Tool;
use crate::morph::Matte;
use crate::ofx::binding::HostClips;
use crate::ofx::host::Host;
use crate::settings::{
    Basis, Control, Kind, Layer, OF_ONE_PICTURE, Preset, Settings, ShapeKind, Sides, Solo, Style, Value, View, Warp,
    Wipe,
};

const IN_SIGHT: usize = 8;

impl Context {
    /// The ids of what a first morph and its correction need, from the top.
    pub fn in_sight(self, host: Host) -> Vec<&'static str> {
        // Each with its rank, for when there is no room for all.
        let mut offered = vec![
            (TO_FILE.id, (self == Self::Filter).then_some(0)),
            (if self == Self::Transition { TRANSITION } else { "alpha" }, Some(0)),
            ("extrapolation", Some(0)),
            ("preset", Some(1)),
            ("view", Some(0)),
            (if host.has_overlays { TOOL.id } else { ADD_PAIR.id }, Some(0)),
            (DELETE_PAIR.id, Some(2)),
            (SUGGEST_POINTS.id, Some(0)),
            ("followFootage", host.has_other_frames.then_some(0)),
            (STATUS.id, Some(0)),
        ];
        offered.retain(|(_, rank)| rank.is_some());
        while offered.len() > IN_SIGHT {
            let last = offered.iter().map(|(_, rank)| *rank).max().flatten();
            offered.retain(|(_, rank)| *rank != last);
        }
        offered.into_iter().map(|(id, _)| id).collect()
    }
}

/// For the controls that both effects have, and those that only the other controls decide.
pub(super) fn acts(id: &str, settings: &Settings) -> bool {
    let Settings { warp, wipe, preset, .. } = *settings;
    match id {
        _ if settings.is_one_picture() => OF_ONE_PICTURE.contains(&id),
        "reach" => false,
        "preset" | "quality" | "stiffness" | "guideStrength" | "exactGuides" => warp == Warp::Halfway,
        "meaning" | "straightLines" => warp == Warp::Halfway && preset == Preset::Default,
        "matchColor" => warp == Warp::Halfway && preset != Preset::Paper,
        "solveEvery" => warp == Warp::Halfway && preset != Preset::Cut,
        "occlusion" | "keepMoving" => settings.is_cut(),
        "set" => settings.insists_on_subject() || settings.may_choose_subject(),
        "keepBars" => warp == Warp::Halfway,
        "pin" => warp != Warp::None,
        "paths" => warp != Warp::None && !settings.is_cut(),
        "basis" => warp == Warp::Tps,
        "gaussianWidth" => warp == Warp::Tps && settings.basis == Basis::Gaussian,
        "lineA" | "lineB" | "lineP" => warp == Warp::Lines,
        "wipeAngle" => !matches!(wipe, Wipe::None | Wipe::Radial),
        "wipeWaves" => matches!(wipe, Wipe::Stripes | Wipe::Wave),
        "wipeX" | "wipeY" => wipe == Wipe::Radial,
        "galleryStep" => settings.view == View::Gallery,
        _ => true,
    }
}

/// Whether any detail may have another rate than the broad shape or colour.
fn parts_bands(settings: &Settings, styles: &[&Style]) -> bool {
    let Settings { shape_low, shape_high, color_low, color_high, shape_high_from, color_high_from, .. } = *settings;
    let own_curves = styles.iter().flat_map(|style| [&style.shape_high_curve, &style.color_high_curve]);
    [shape_low, shape_high, color_low, color_high, shape_high_from, color_high_from].iter().any(Option::is_some)
        || own_curves
            .chain([&settings.shape_high_curve, &settings.color_high_curve])
            .any(|curve| curve.if_set().is_some())
        || settings.reflect_shape
        || settings.reflect_color
        || matches!(settings.view, View::Gallery | View::Corners)
}

impl Parameters<'_> {
    fn acts_in(self, id: &str, node: &Node, settings: &Settings, styles: &[&Style], clips: HostClips) -> bool {
        let has_frames = self.host.has_other_frames;
        let switched_on = || self.context.matte_clips().iter().filter(|clip| self.is_on(clip.switch, node.time));
        let reads = |mattes: &[Matte]| switched_on().any(|clip| mattes.contains(&clip.matte));
        let is_drawn = |kind: ShapeKind| styles.iter().any(|style| style.kind == kind);
        let has_layer = |layer: &Layer| {
            reads(&[Matte::LayersFrom, Matte::LayersTo])
                || styles.iter().any(|style| style.kind == ShapeKind::Matte && style.layer == *layer)
        };
        let layers = Layer::MATTED.iter().filter(|layer| has_layer(layer)).count();
        let depths = ["layer1Depth", "layer2Depth", "layer3Depth", "layer4Depth"];
        if let Some(index) = depths.iter().position(|own| *own == id) {
            return layers > 1 && has_layer(&Layer::MATTED[index]);
        }
        match id {
            "followFootage" | "holdFrom" => has_frames,
            "invertMask" => node.wiring.has_mask(clips),
            "blurSamples" => settings.shutter > 0.0 || !self.params.key_times("shutter").is_empty(),
            "feather" if settings.is_one_picture() => settings.warps_subject_alone() && is_drawn(ShapeKind::Matte),
            _ if settings.is_one_picture() => acts(id, settings),
            "flowKind" => reads(&[Matte::Flow]) && settings.warp == Warp::Halfway,
            "holdTo" => has_frames && self.context != Context::Filter,
            "solveEvery" => has_frames && !node.saved_match.is_loaded && acts(id, settings),
            "wipeSoftness" | "wipeReverse" | "wipeAffects" => settings.wipe != Wipe::None || reads(&[Matte::Rate]),
            "regionBlend" => is_drawn(ShapeKind::Rate),
            "layeredMaps" => layers > 0,
            "matchContrast" | "shapeDetail" | "colorDetail" => parts_bands(settings, styles),
            "maskChannel" => reads(&[Matte::MaskFrom, Matte::MaskTo, Matte::Rate]),
            "feather" => is_drawn(ShapeKind::Matte),
            "solo" => layers > 0 || acts("set", settings) || settings.solo != Solo::All,
            "fit" if self.context == Context::Filter => !self.uses_frame_as_to(node.time),
            "fit" => self.is_on(FIT_TO.id, node.time),
            _ => acts(id, settings),
        }
    }

    /// A number that may be unset shows only its switch until that is on.
    fn show_control(self, control: &Control, settings: &Settings, acts: bool) {
        if matches!(control.kind, Kind::Number { optional: Some(_), .. }) {
            self.params.show(&switch_id(control.id), acts);
        }
        self.params.show(control.id, acts && control.get(settings) != Value::Unset);
    }

    fn show_attributes(self, node: &Node, selected: Option<&Style>) {
        let next = if let Tool::Draw(kind) = node.tools.tool { kind } else { ShapeKind::Point };
        let next = Style { snap: node.tools.style.snap, ..Style::of(next) };
        let style = selected.unwrap_or(&next);
        for control in offered_attributes() {
            let is_read = applies(control, style) && (selected.is_some() || is_kept_for_new(control, style.kind));
            // Add Mesh reads the columns, whatever is selected.
            let acts = control.id == "columns" || (is_read && (control.id != "clamp" || style.snap != Sides::None));
            self.params.show(&attribute_id(control), acts);
        }
        self.params.show(RAISE_SHAPE.id, selected.is_some_and(|style| style.kind == ShapeKind::Rate));
    }

    /// Hides what does nothing at present. What is in sight is disabled instead, so that the panel does not jump.
    pub fn show_relevant(self, node: &Node, selected: Option<End>, clips: HostClips) {
        let (drawing, in_sight) = (node.drawing().ok(), self.context.in_sight(self.host));
        let styles: Vec<&Style> =
            drawing.iter().flat_map(|drawing| &drawing.shapes).map(|drawn| &drawn.style).collect();
        // Until a guide is drawn, a node without To is more likely waiting for one.
        let is_waiting = !styles.iter().any(|style| style.is_guide() || style.kind == ShapeKind::Barrier);
        let warp = if is_waiting { self.chosen_settings(&["warp"], node.time).warp } else { node.settings.warp };
        let settings = &Settings { warp, ..node.settings.clone() };
        [SUGGEST_POINTS, NEXT_PROBLEM].iter().for_each(|name| self.params.enable(name.id, !settings.is_one_picture()));
        for control in self.context.controls() {
            let acts = self.acts_in(control.id, node, settings, &styles, clips);
            if in_sight.contains(&control.id) {
                self.params.enable(control.id, acts);
            } else {
                self.show_control(control, &node.settings, acts);
            }
        }
        self.show_attributes(
            node,
            drawing.zip(selected).and_then(|(drawing, end)| Some(styles[drawing.holder(end.slot)?])),
        );
        let uses_file = !self.uses_frame_as_to(node.time);
        self.params.enable(TO_FILE.id, uses_file);
        self.params.show(TO_FRAME.id, !uses_file);
        self.params.show(FIT_TO.id, !settings.is_one_picture());
        self.show_examples(node.time);
        self.params.show(MATCH_FILE.id, node.saved_match.is_saved || node.saved_match.is_loaded);
        self.params.show(EDITED_CURVE.id, node.tools.tool == Tool::Graph);
        let can_track = !self.host.quirks.images_only_in_render && !node.settings.follow_footage;
        [TRACK_FORWARD, TRACK_BACKWARD, TRACK_LENGTH, TRACK_SELECTED]
            .iter()
            .for_each(|name| self.params.show(name.id, can_track));
    }
}
