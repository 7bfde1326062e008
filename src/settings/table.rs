//! Every control: its id, label, group, stage, range, default and hint.
//!
//! Labels are told apart by their first twelve characters, where Flame cuts them.

use super::control::{Control, FRAME, Field, Group, Kind, RATE, Stage, Table, Value, number};
use super::curve::RateCurve;

choices! {
    enum View {
        Morph = "morph", "Morph";
        From = "from", "From, warped";
        To = "to", "To, warped";
        StmapFrom = "stmap-from", "ST map of From";
        StmapTo = "stmap-to", "ST map of To";
        SideBySide = "side-by-side", "Side by side";
        Halfway = "halfway", "Halfway";
        Mismatch = "mismatch", "Mismatch";
        Grid = "grid", "Grid";
        Mattes = "mattes", "Masks and layers";
        Gallery = "gallery", "Gallery";
        Corners = "corners", "Sixteen corners";
        Motion = "motion", "Motion vectors";
    }
    enum Preset {
        Default = "default", "Different subjects";
        Paper = "paper", "Classic (brightness only)";
        Cut = "cut", "Jump cut (one scene)";
    }
    enum Meaning {
        Auto = "auto", "Automatic";
        On = "on", "On";
        Off = "off", "Off";
    }
    enum Quality {
        Full = "full", "Full";
        Draft = "draft", "Draft";
    }
    enum Pin {
        Free = "free", "Nothing";
        Corners = "corners", "Corners";
        Edges = "edges", "All edges";
    }
    enum Sides {
        None = "none", "Neither";
        From = "from", "From";
        To = "to", "To";
        Both = "both", "Both";
    }
    enum MaskChannel {
        Auto = "auto", "Alpha, or else grey";
        Grey = "grey", "Grey";
        Alpha = "alpha", "Alpha";
    }
    enum Solo {
        All = "all", "All";
        Background = "background", "Background";
        First = "1", "Layer 1";
        Second = "2", "Layer 2";
        Third = "3", "Layer 3";
        Fourth = "4", "Layer 4";
    }
    enum Warp {
        Halfway = "halfway", "Automatic";
        Mffd = "mffd", "Guides: free-form";
        Hybrid = "hybrid", "Guides: least energy";
        Tps = "tps", "Guides: radial basis";
        Lines = "lines", "Guides: line pairs";
        Mesh = "mesh", "Guides: mesh";
        None = "none", "None (dissolve)";
    }
    enum Basis {
        ThinPlate = "thin-plate", "Thin plate";
        Gaussian = "gaussian", "Gaussian";
    }
    enum Timing {
        Auto = "auto", "Not set";
        Linear = "linear", "Linear";
        Ease = "ease", "Ease";
        ShapeFirst = "shape-first", "Shape first";
        ColorFirst = "color-first", "Colour first";
        Overshoot = "overshoot", "Overshoot";
    }
    enum Wipe {
        None = "none", "None";
        Linear = "linear", "Linear";
        Radial = "radial", "Radial";
        Stripes = "stripes", "Sinusoid: stripes";
        Wave = "wave", "Sinusoid: a wavy front";
    }
    enum Affects {
        Both = "both", "Shape and colour";
        Shape = "shape", "Shape";
        Color = "color", "Colour";
    }
    enum Filter {
        Auto = "auto", "Automatic";
        Nearest = "nearest", "Nearest";
        Bilinear = "bilinear", "Bilinear";
        Bicubic = "bicubic", "Bicubic";
        Lanczos = "lanczos", "Lanczos";
    }
    enum Paths {
        Quadratic = "quadratic", "Curved";
        Linear = "linear", "Straight";
    }
    enum InputEncoding {
        Auto = "auto", "Automatic";
        Display = "display", "Display or log";
        Linear = "linear", "Scene linear";
    }
    enum Fit {
        Fill = "fill", "Fill the frame";
        Inside = "inside", "Fit inside";
        Stretch = "stretch", "Stretch";
    }
}

impl View {
    /// Whether it is numbers for another node, and not a picture.
    pub fn is_data(self) -> bool {
        matches!(self, Self::StmapFrom | Self::StmapTo | Self::Motion)
    }

    /// Whether it has no colours but the inputs' own.
    pub fn shows_inputs(self) -> bool {
        !self.is_data() && !matches!(self, Self::Mismatch | Self::Grid | Self::Mattes)
    }

    /// Whether it shows both inputs, unwarped, beside each other.
    pub fn is_split(self) -> bool {
        matches!(self, Self::SideBySide | Self::Mattes)
    }
}

controls! {
    /// The value of every control.
    struct Settings, CONTROLS, "control";
    alpha: f64 = 0.5 => {
        "alpha", "Morph", Morph, Render, number(-10.0..=10.0, 0.0..=1.0),
        "How far the morph has gone: 0 is From and 1 is To. Keyframe this."
    }
    extrapolation: f64 = 0.0 => {
        "extrapolation", "Exaggerate", Morph, Render, number(-10.0..=10.0, -1.0..=1.0),
        "Added to Morph for the shape alone. Past To or before From it gives a caricature, in that end's colours."
    }
    hold_framing: bool = false => {
        "holdFraming", "Hold Framing", Morph, Render, Kind::Switch,
        "Past the ends, exaggerate only the shape, and leave out the overall shift, turn and scale between the \
         pictures."
    }
    view: View = View::Morph => {
        "view", "View", Morph, Render, View::KIND,
        "What to show. Side by side is for placing points. Halfway shows doubled features: drag from From's copy to \
         To's. Mismatch is red where a point may help. The ST maps let you reuse the warp."
    }
    preset: Preset = Preset::Default => {
        "preset", "Method", Match, Solve, Preset::KIND,
        "How the pictures are matched. Classic is the published method: it looks at brightness alone and needs more \
         points. Jump cut is for two frames of one scene, and moves them on straight paths."
    }
    meaning: Meaning = Meaning::Auto => {
        "meaning", "Use Meaning", Match, Solve, Meaning::KIND,
        "Recognises what the pictures show, and pairs eye with eye and wheel with wheel. It needs Halfway's model \
         file: without that, Automatic warns and matches by looks alone, and On stops with an error."
    }
    quality: Quality = Quality::Full => {
        "quality", "Quality", Match, Solve, Quality::KIND,
        "Draft matches the large features only, several times faster."
    }
    stiffness: f64 = 1.0 => {
        "stiffness", "Stiffness", Match, Solve, number(0.01..=100.0, 0.1..=10.0),
        "Raise it if the picture looks rubbery. Lower it if outlines stay doubled."
    }
    match_color: f64 = 1.0 => {
        "matchColor", "Use Colour", Match, Solve, number(0.0..=4.0, 0.0..=2.0),
        "How much edges between colours count in the match, beside edges in brightness."
    }
    guide_strength: f64 = 1.0 => {
        "guideStrength", "Point Pull", Match, Solve, number(0.001..=100.0, 0.01..=10.0),
        "How firmly the points are obeyed. Lower it to let the pictures correct roughly placed points."
    }
    pin: Pin = Pin::Free => {
        "pin", "Pin", Match, Solve, Pin::KIND,
        "Holds the corners or the edges of the frame still."
    }
    ignore_transparent: Sides = Sides::None => {
        "ignoreTransparent", "Ignore Clear", Layers, Solve, Sides::KIND,
        "The pictures whose transparent pixels stay out of the match."
    }
    mask_channel: MaskChannel = MaskChannel::Auto => {
        "maskChannel", "Mask Channel", Layers, Solve, MaskChannel::KIND,
        "Which part of a mask or a rate matte is read. The first choice takes its alpha, unless it is wholly opaque."
    }
    feather: f64 = 2.0 => {
        "feather", "Feather", Layers, Input, number(0.0..=500.0, 0.0..=20.0),
        "The width of the soft edge on a drawn layer, in pixels."
    }
    layer1_depth: f64 = 1.0 => {
        "layer1Depth", "Depth of 1", Layers, Input, number(0.0..=1000.0, 0.0..=5.0),
        "How far away layer 1 is. Nearer layers cover further ones, and all cover the background."
    }
    layer2_depth: f64 = 2.0 => {
        "layer2Depth", "Depth of 2", Layers, Input, number(0.0..=1000.0, 0.0..=5.0),
        "How far away layer 2 is. Nearer layers cover further ones, and all cover the background."
    }
    layer3_depth: f64 = 3.0 => {
        "layer3Depth", "Depth of 3", Layers, Input, number(0.0..=1000.0, 0.0..=5.0),
        "How far away layer 3 is. Nearer layers cover further ones, and all cover the background."
    }
    layer4_depth: f64 = 4.0 => {
        "layer4Depth", "Depth of 4", Layers, Input, number(0.0..=1000.0, 0.0..=5.0),
        "How far away layer 4 is. Nearer layers cover further ones, and all cover the background."
    }
    solo: Solo = Solo::All => {
        "solo", "Show Layer", Layers, Render, Solo::KIND,
        "Shows one layer alone. The ST maps, the grid and the mismatch are that layer's, or else the background's."
    }
    warp: Warp = Warp::Halfway => {
        "warp", "Warp", Warp, Solve, Warp::KIND,
        "Automatic matches the pictures and obeys the guides. The others follow the guides alone."
    }
    exact_guides: bool = false => {
        "exactGuides", "Exact Guides", Warp, Solve, Kind::Switch,
        "Finishes the automatic match with a free-form deformation, so that every guide is met."
    }
    basis: Basis = Basis::ThinPlate => {
        "basis", "Radial Basis", Warp, Solve, Basis::KIND,
        "For the radial basis warp. A thin plate bends the whole picture; a Gaussian acts near each guide."
    }
    gaussian_width: f64 = 0.15 => {
        "gaussianWidth", "Gauss Width", Warp, Solve, number(0.005..=2.0, 0.02..=0.5),
        "The Gaussian's standard deviation, as a share of the frame's longer side."
    }
    line_a: f64 = 0.002 => {
        "lineA", "Line Slack a", Warp, Solve, number(0.00001..=1.0, 0.0001..=0.1),
        "For line pairs: a, as a share of the frame's longer side. Near 0 the lines are followed exactly; more is \
         smoother."
    }
    line_b: f64 = 2.0 => {
        "lineB", "Line Fade b", Warp, Solve, number(0.0..=8.0, 0.5..=3.0),
        "For line pairs: b, how fast a line's pull fades with distance."
    }
    line_p: f64 = 0.5 => {
        "lineP", "Line Length p", Warp, Solve, number(0.0..=2.0, 0.0..=1.0),
        "For line pairs: p, how much more a long line counts than a short one."
    }
    shape_rate: Option<f64> = None => {
        "shapeRate", "Shape", Bands, Render, RATE,
        "The shape's own rate, in place of Morph: 0 is From's shape and 1 is To's."
    }
    color_rate: Option<f64> = None => {
        "colorRate", "Colour", Bands, Render, RATE,
        "The colour's own rate, in place of Morph."
    }
    shape_low: Option<f64> = None => {
        "shapeLow", "Shape Low", Bands, Render, RATE,
        "The rate of the overall shape alone."
    }
    shape_high: Option<f64> = None => {
        "shapeHigh", "Shape High", Bands, Render, RATE,
        "The rate of the outlines' wiggles and corners alone."
    }
    color_low: Option<f64> = None => {
        "colorLow", "Colour Low", Bands, Render, RATE,
        "The rate of the broad colours alone."
    }
    color_high: Option<f64> = None => {
        "colorHigh", "Colour High", Bands, Render, RATE,
        "The rate of the fine texture alone."
    }
    shape_high_from: Option<f64> = None => {
        "shapeHighFrom", "From Wiggles", Bands, Render, RATE,
        "How much of From's edge detail there is. Unset, it is one minus Shape High, which is To's."
    }
    color_high_from: Option<f64> = None => {
        "colorHighFrom", "From Texture", Bands, Render, RATE,
        "How much of From's texture there is. Unset, it is one minus Colour High, which is To's."
    }
    reflect_shape: bool = false => {
        "reflectShape", "Reflect Shape", Bands, Render, Kind::Switch,
        "From's edge detail leaves as To's arrives, backward. Both are there at once if To's comes early, and \
         neither if it comes late."
    }
    reflect_color: bool = false => {
        "reflectColor", "Reflect Colour", Bands, Render, Kind::Switch,
        "The same for the texture."
    }
    match_contrast: bool = true => {
        "matchContrast", "Even Texture", Bands, Render, Kind::Switch,
        "Gives a texture the strength that suits the broad colours that it is put on."
    }
    shape_detail: f64 = 0.1 => {
        "shapeDetail", "Wiggle Size", Bands, Input, number(0.01..=0.5, 0.02..=0.3),
        "Bends of an outline that are shorter than this share of the frame belong to Shape High."
    }
    color_detail: f64 = 0.01 => {
        "colorDetail", "Texture Size", Bands, Input, number(0.002..=0.05, 0.002..=0.05),
        "Detail that is smaller than this share of the frame belongs to Colour High."
    }
    gallery_step: f64 = 0.5 => {
        "galleryStep", "Gallery Step", Bands, Render, number(0.01..=2.0, 0.05..=1.0),
        "How far each neighbour in the Gallery view is from the middle."
    }
    timing: Timing = Timing::Auto => {
        "timing", "Timing", Timing, Render, Timing::KIND,
        "Ready curves for how shape and colour follow Morph. Not set is linear."
    }
    shape_curve: RateCurve = RateCurve::default() => {
        "shapeCurve", "Shape Curve", Timing, Render, Kind::Curve,
        "The shape's rate as a spline of Morph, in place of the Timing's: 0:0,0.5:0.8,1:1."
    }
    color_curve: RateCurve = RateCurve::default() => {
        "colorCurve", "Colour Curve", Timing, Render, Kind::Curve,
        "The same for the colour."
    }
    shape_high_curve: RateCurve = RateCurve::default() => {
        "shapeHighCurve", "Wiggle Curve", Timing, Render, Kind::Curve,
        "A curve for Shape High alone."
    }
    color_high_curve: RateCurve = RateCurve::default() => {
        "colorHighCurve", "Texture Curve", Timing, Render, Kind::Curve,
        "A curve for Colour High alone."
    }
    region_blend: f64 = 20.0 => {
        "regionBlend", "Region Blend", Timing, Layout, number(0.0..=2000.0, 0.0..=100.0),
        "The width over which a rate region blends into its surroundings, in pixels."
    }
    wipe: Wipe = Wipe::None => {
        "wipe", "Wipe", Wipe, Layout, Wipe::KIND,
        "A pattern in which parts of the picture morph before others."
    }
    wipe_angle: f64 = 0.0 => {
        "wipeAngle", "Wipe Angle", Wipe, Layout, number(-3600.0..=3600.0, -180.0..=180.0),
        "The way that the wipe runs, in degrees: 0 is to the right, and 90 is up."
    }
    wipe_softness: f64 = 0.5 => {
        "wipeSoftness", "Wipe Softness", Wipe, Render, number(0.001..=1.0, 0.0..=1.0),
        "The share of the morph that each place takes for its own change, in a wipe or a rate matte."
    }
    wipe_waves: f64 = 3.0 => {
        "wipeWaves", "Wipe Waves", Wipe, Layout, number(0.1..=64.0, 1.0..=10.0),
        "How many waves a sinusoid has across the frame."
    }
    wipe_x: f64 = 0.5 => {
        "wipeX", "Wipe X", Wipe, Layout, number(-4.0..=4.0, 0.0..=1.0),
        "Where a radial wipe starts, from 0 at the left to 1 at the right."
    }
    wipe_y: f64 = 0.5 => {
        "wipeY", "Wipe Y", Wipe, Layout, number(-4.0..=4.0, 0.0..=1.0),
        "The same, from 0 at the bottom to 1 at the top."
    }
    wipe_reverse: bool = false => {
        "wipeReverse", "Wipe Reverse", Wipe, Layout, Kind::Switch,
        "Runs the wipe or the rate matte the other way."
    }
    wipe_affects: Affects = Affects::Both => {
        "wipeAffects", "Wipe Affects", Wipe, Render, Affects::KIND,
        "What the wipe or the rate matte acts on."
    }
    hold_from: Option<f64> = None => {
        "holdFrom", "Hold From", Footage, Input, FRAME,
        "The frame at which From stands still, with its masks. Unset, it is live."
    }
    hold_to: Option<f64> = None => {
        "holdTo", "Hold To", Footage, Input, FRAME,
        "The same for To."
    }
    solve_every: f64 = 12.0 => {
        "solveEvery", "Solve Every", Footage, Input, number(1.0..=48.0, 1.0..=24.0),
        "Moving footage is matched once in this many frames, and followed between. More is steadier; 1 matches each \
         frame on its own."
    }
    shutter: f64 = 0.0 => {
        "shutter", "Shutter", Footage, Render, number(0.0..=720.0, 0.0..=360.0),
        "Blurs the morph's own motion over this angle, centred on the frame. 180 is usual, and 0 is off."
    }
    blur_samples: f64 = 16.0 => {
        "blurSamples", "Blur Samples", Footage, Render, number(2.0..=128.0, 2.0..=64.0),
        "How many moments make up the blur. Each costs a frame."
    }
    paths: Paths = Paths::Quadratic => {
        "paths", "Paths", Motion, Prepare, Paths::KIND,
        "Curved paths keep the size of things that turn. Straight paths shrink them on the way."
    }
    filter: Filter = Filter::Auto => {
        "filter", "Filter", Motion, Render, Filter::KIND,
        "How the pictures are sampled between their pixels. Lanczos is the sharpest and the slowest. Automatic is \
         bicubic, or Lanczos for a jump cut."
    }
    prefilter: bool = true => {
        "prefilter", "Anti-alias", Motion, Render, Kind::Switch,
        "Blurs away detail that is too fine to show where the warp shrinks a picture. Turn it off for ID passes."
    }
    input_encoding: InputEncoding = InputEncoding::Auto => {
        "inputEncoding", "Input Is", Input, Input, InputEncoding::KIND,
        "Scene-linear pictures are matched as the eye would see them. Automatic takes float pictures as linear, \
         unless the host says otherwise."
    }
    fit: Fit = Fit::Fill => {
        "fit", "Fit File", Input, Input, Fit::KIND,
        "How a picture from a file is scaled onto a frame of another shape. Clips stay where the host puts them."
    }
}
