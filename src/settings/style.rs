//! The attributes that each drawn shape has for itself.

use super::control::{Control, ControlType, FirstStage, Group, Kind, Table, Value, number};
use super::curve::RateCurve;
use super::table::{Settings, Sides, Solo, Timing};
use crate::error::{Error, Result};

choices! {
    enum ShapeKind {
        Point = "point", "Point pairs";
        Curve = "curve", "A curve in each picture";
        Grid = "grid", "A mesh in each picture";
        Ignore = "ignore", "A region that stays out of the match";
        Matte = "matte", "A layer's region";
        Rate = "rate", "A region with its own rates";
        Barrier = "barrier", "A line that the warp does not cross";
        Include = "include", "Places that belong to the subject";
        Exclude = "exclude", "Places that do not belong to it";
    }
    enum Course {
        Straight = "straight", "Straight";
        Spline = "spline", "Spline";
        Scissors = "scissors", "Scissors (along edges)";
    }
    enum Firmness {
        Firm = "firm", "Firm";
        Loose = "loose", "Loose (picks the partner)";
        Suggested = "suggested", "Suggested (gives way)";
    }
    enum Layer {
        Background = "background", "Background";
        First = "1", "Layer 1";
        Second = "2", "Layer 2";
        Third = "3", "Layer 3";
        Fourth = "4", "Layer 4";
    }
}

impl ShapeKind {
    /// Whether it pairs places in both pictures. Every other shape lies on one.
    pub fn has_pairs(self) -> bool {
        matches!(self, Self::Point | Self::Curve | Self::Grid)
    }

    pub fn is_region(self) -> bool {
        matches!(self, Self::Ignore | Self::Matte | Self::Rate)
    }

    /// Whether it is single places that mend the found subject's matte.
    pub fn is_click(self) -> bool {
        matches!(self, Self::Include | Self::Exclude)
    }
}

impl Layer {
    pub const ALL: [Self; 5] = [Self::Background, Self::First, Self::Second, Self::Third, Self::Fourth];
    /// In the order of the channels that hold their mattes.
    pub const MATTED: [Self; 4] = [Self::First, Self::Second, Self::Third, Self::Fourth];
}

impl Settings {
    pub(crate) fn depth_of(&self, layer: Layer) -> f64 {
        [f64::INFINITY, self.layer1_depth, self.layer2_depth, self.layer3_depth, self.layer4_depth][layer as usize]
    }

    /// The layer that is shown alone, if one is.
    pub(crate) fn solo_layer(&self) -> Option<Layer> {
        match self.solo {
            Solo::All => None,
            Solo::Background => Some(Layer::Background),
            numbered => Some(Layer::MATTED[numbered as usize - Solo::First as usize]),
        }
    }
}

controls! {
    /// What a shape is, and how it runs between its control points.
    struct Style, ATTRIBUTES, "attribute";
    kind: ShapeKind = ShapeKind::Point => {
        "kind", "Kind", Shapes, Solve, ShapeKind::KIND,
        "What the shape is for."
    }
    course: Course = Course::Straight => {
        "path", "Line Type", Shapes, Solve, Course::KIND,
        "How a curve or a region runs from one control point to the next."
    }
    closed: bool = false => {
        "closed", "Closed", Shapes, Solve, Kind::Switch,
        "Joins the last point of a curve or a barrier to its first. A region is always closed."
    }
    paired: bool = true => {
        "paired", "Pair in Order", Shapes, Solve, Kind::Switch,
        "A curve's points go with each other in order. Off, each side may have its own number of points, and places \
         go together by how far along the curve they are."
    }
    snap: Sides = Sides::None => {
        "snap", "Snap to Edge", Shapes, Solve, Sides::KIND,
        "The pictures in which the line slides onto the nearest edge. Neither unsnaps it."
    }
    clamp: bool = true => {
        "clamp", "Anchor Points", Shapes, Solve, Kind::Switch,
        "Holds the control points in place while the rest of the line snaps."
    }
    layer: Layer = Layer::Background => {
        "layer", "Layer", Shapes, Solve, Layer::KIND,
        "The layer that a guide steers, or that a region outlines."
    }
    columns: f64 = 4.0 => {
        "columns", "Mesh Columns", Shapes, Solve, number(2.0..=256.0, 2.0..=10.0),
        "The control points in each row of a mesh."
    }
    guides: bool = true => {
        "guides", "Steers Match", Shapes, Solve, Kind::Switch,
        "Off, a point or a curve only carries rates, and has no say in the match."
    }
    firmness: Firmness = Firmness::Firm => {
        "firmness", "Firmness", Shapes, Solve, Firmness::KIND,
        "A firm point is met where you put it. A loose one only says which parts go together, and the automatic \
         match finds the exact place. A suggested one gives way to any pair of yours that contradicts it."
    }
    strength: f64 = 1.0 => {
        "strength", "Own Strength", Shapes, Solve, number(0.001..=100.0, 0.01..=10.0),
        "How firmly the automatic match obeys this point, curve or mesh. It multiplies Point Strength."
    }
    timing: Timing = Timing::Auto => {
        "timing", "Own Timing", Shapes, Render, Timing::KIND,
        "Ready rate curves for a rate region, or for the picture around a point or a curve."
    }
    shape_curve: RateCurve = RateCurve::default() => {
        "shapeCurve", "Own Shape", Shapes, Render, Kind::Curve,
        "Its own curve for the shape's rate: 0:0,0.5:0.8,1:1."
    }
    color_curve: RateCurve = RateCurve::default() => {
        "colorCurve", "Own Colour", Shapes, Render, Kind::Curve,
        "Its own curve for the colour's rate."
    }
    shape_high_curve: RateCurve = RateCurve::default() => {
        "shapeHighCurve", "Own Edges", Shapes, Render, Kind::Curve,
        "Its own curve for Edge Detail alone."
    }
    color_high_curve: RateCurve = RateCurve::default() => {
        "colorHighCurve", "Own Texture", Shapes, Render, Kind::Curve,
        "Its own curve for Texture alone."
    }
}

impl Style {
    pub fn of(kind: ShapeKind) -> Self {
        Self { kind, layer: if kind == ShapeKind::Matte { Layer::First } else { Layer::Background }, ..Self::default() }
    }

    /// Of a pair that the match has proposed.
    pub fn suggested(layer: Layer) -> Self {
        Self { firmness: Firmness::Suggested, layer, ..Self::default() }
    }

    pub fn is_suggested(&self) -> bool {
        self.kind == ShapeKind::Point && self.firmness == Firmness::Suggested
    }

    pub fn columns(&self) -> usize {
        self.columns.round() as usize
    }

    /// Whether it has a line, and not only control points.
    pub fn is_line(&self) -> bool {
        self.kind == ShapeKind::Curve || !(self.kind.has_pairs() || self.kind.is_click())
    }

    /// Whether it has a line that need not come back to its start.
    pub fn can_be_open(&self) -> bool {
        self.is_line() && !self.kind.is_region()
    }

    /// Whether it says where something goes.
    pub fn is_guide(&self) -> bool {
        self.kind.has_pairs() && self.guides
    }

    /// Whether a line through this many control points comes back to its first.
    pub fn closes(&self, control_points: usize) -> bool {
        (self.closed || self.kind.is_region()) && control_points > 2
    }

    pub fn can_be_timed(&self) -> bool {
        self.kind.has_pairs() || self.kind == ShapeKind::Rate
    }

    /// Whether it has a say in the rates. A rate region without curves shields its place from wipes.
    pub fn is_timed(&self) -> bool {
        let curves = [&self.shape_curve, &self.color_curve, &self.shape_high_curve, &self.color_high_curve];
        let has_curves = self.timing != Timing::Auto || curves.iter().any(|curve| curve.if_set().is_some());
        self.kind == ShapeKind::Rate || (has_curves && self.can_be_timed())
    }

    pub fn follows_edges(&self) -> bool {
        self.is_line() && (self.course == Course::Scissors || self.snap != Sides::None)
    }

    /// From its kind and then `id=value` for any attribute: `curve path=spline closed=on`.
    pub fn from_words<'a>(mut words: impl Iterator<Item = &'a str>) -> Result<Self> {
        let mut style = Self::default();
        style.set_text("kind", words.next().unwrap_or_default())?;
        style = Self::of(style.kind);
        for word in words {
            let (id, value) =
                word.split_once('=').ok_or_else(|| Error::Invalid(format!("\"{word}\" is not like path=spline")))?;
            style.set_text(id, value)?;
        }
        Ok(style)
    }

    /// The kind, and each attribute that is not the usual one for it.
    pub fn stated(&self) -> impl Iterator<Item = (&'static Control<Self>, Value)> {
        let usual = Self::of(self.kind);
        let is_stated =
            move |control: &&Control<Self>| control.id == "kind" || control.get(self) != control.get(&usual);
        ATTRIBUTES.iter().filter(is_stated).map(|control| (control, control.get(self)))
    }

    pub fn to_words(&self) -> String {
        let words = self.stated().map(|(control, value)| format!("{}={}", control.id, control.text(&value)));
        words.collect::<Vec<String>>().join(" ").trim_start_matches("kind=").to_owned()
    }
}
