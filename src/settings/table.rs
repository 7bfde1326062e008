//! Every control: its id, label, group, stage, range, default and hint.
//!
//! Labels are told apart by their first twelve characters, where Flame cuts them.

use glam::DVec2;

use super::control::{Control, ControlType, FRAME, FirstStage, Group, Kind, RATE, Table, Value, number};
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
        Hidden = "hidden", "Hidden parts";
        Subject = "subject", "Subject's matte";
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
    enum Subject {
        Auto = "auto", "Automatic";
        On = "on", "On";
        Off = "off", "Off";
    }
    enum Set {
        Dissolve = "dissolve", "Still, dissolving";
        From = "from", "From's";
        To = "to", "To's";
        Plate = "plate", "Clean plate";
        Transparent = "transparent", "Transparent";
        Matched = "matched", "Matched and warped";
    }
    enum FlowKind {
        Auto = "auto", "Automatic";
        Forward = "forward", "Vectors from From to To";
        Backward = "backward", "Vectors from To to From";
        StmapFrom = "stmap-from", "ST map that warps From";
        StmapTo = "stmap-to", "ST map that warps To";
    }
    enum KeepGrain {
        Off = "off", "Off";
        On = "on", "On";
        Cuts = "cuts", "In jump cuts";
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
        Local = "local", "From alone (no morph)";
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

impl Fit {
    /// The scale that stands in for the one that would `stretch` a picture over the frame.
    pub(crate) fn scale(self, stretch: DVec2) -> DVec2 {
        match self {
            Self::Fill => DVec2::splat(stretch.max_element()),
            Self::Inside => DVec2::splat(stretch.min_element()),
            Self::Stretch => stretch,
        }
    }
}

impl View {
    /// Whether it is numbers for another node, and not a picture.
    pub fn is_data(self) -> bool {
        matches!(self, Self::StmapFrom | Self::StmapTo | Self::Motion)
    }

    /// Whether it has no colours but the inputs' own.
    pub fn shows_inputs(self) -> bool {
        !self.is_data() && !matches!(self, Self::Mismatch | Self::Grid | Self::Mattes | Self::Hidden | Self::Subject)
    }

    /// Whether it is a finished picture, and no aid to making one.
    pub fn is_result(self) -> bool {
        matches!(self, Self::Morph | Self::From | Self::To)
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
        "How far the morph has gone: 0 is From and 1 is To. With one picture, it is the amount of the warp. Keyframe this."
    }
    extrapolation: f64 = 0.0 => {
        "extrapolation", "Exaggerate", Morph, Render, number(-10.0..=10.0, -1.0..=1.0),
        "Added to Morph for the shape alone. Past To or before From it gives a caricature, in that end's colours."
    }
    view: View = View::Morph => {
        "view", "View", Morph, Render, View::KIND,
        "What to show. Side by side is for placing points. Halfway shows doubled features: drag from From's copy to \
         To's. Mismatch numbers the places where a point helps most. Hidden parts is orange where From cannot see, and blue where \
         To cannot. The ST maps let you reuse the warp."
    }
    preset: Preset = Preset::Default => {
        "preset", "Method", Match, Solve, Preset::KIND,
        "How the pictures are matched. Jump cut is for two frames of one scene. Classic looks at brightness alone, \
         and needs more points."
    }
    meaning: Meaning = Meaning::Auto => {
        "meaning", "Use Meaning", Match, Solve, Meaning::KIND,
        "Recognises what the pictures show, and pairs eye with eye and wheel with wheel. It needs Halfway's model \
         file: without that, Automatic warns and matches by looks alone, and On stops with an error."
    }
    subject: Subject = Subject::Off => {
        "subject", "Solid Subject", Match, Input, Subject::KIND,
        "Cuts the subject out of both pictures and morphs it as one opaque thing before its set. Titles and \
         logos flow as solid ink. Automatic does so only where it is sure. Drawn and given layers take the found subject's place. \
         With one picture, On warps the subject and leaves the set still. The command and a new node start at \
         Automatic."
    }
    set: Set = Set::Dissolve => {
        "set", "Set", Match, Input, Set::KIND,
        "What shows behind a solid subject. It stands still, unless it is Matched or has points of its own. Clean \
         plate reads that input."
    }
    flop_to: bool = false => {
        "flopTo", "Flop To", Match, Input, Kind::Switch,
        "Mirrors To from left to right, with its points and mattes. Use it when the subjects face opposite ways."
    }
    quality: Quality = Quality::Full => {
        "quality", "Quality", Match, Solve, Quality::KIND,
        "Draft matches the large features only, several times faster."
    }
    flow_kind: FlowKind = FlowKind::Auto => {
        "flowKind", "Flow Holds", Match, Solve, FlowKind::KIND,
        "What the Flow input holds. Automatic tells vectors from an ST map, and takes them the way round, and the way \
         up, in which the pictures agree best."
    }
    occlusion: bool = true => {
        "occlusion", "Find Occlusion", Match, Solve, Kind::Switch,
        "In a jump cut, finds what passes in front of the set, and takes each pixel from the picture that can see it."
    }
    keep_bars: bool = true => {
        "keepBars", "Keep Black Bars", Match, Input, Kind::Switch,
        "Letterbox and pillarbox bars that both pictures have stay straight and still."
    }
    straight_lines: bool = false => {
        "straightLines", "Straight Lines", Match, Solve, Kind::Switch,
        "Long straight edges, such as those of walls, cars and bottles, stay straight through the morph, and a \
         caricature does not buckle where it squeezes. The command and a new node start with it on."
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
        "guideStrength", "Point Strength", Match, Solve, number(0.001..=100.0, 0.01..=10.0),
        "How firmly the points are obeyed. Lower it to let the pictures correct roughly placed points."
    }
    exact_guides: bool = false => {
        "exactGuides", "Hit Points Exactly", Match, Solve, Kind::Switch,
        "Bends the automatic match afterwards, until every point and curve is met exactly."
    }
    pin: Pin = Pin::Free => {
        "pin", "Pin Frame", Match, Solve, Pin::KIND,
        "Holds the corners or the edges of the frame still."
    }
    warp: Warp = Warp::Halfway => {
        "warp", "Warp Type", Match, Solve, Warp::KIND,
        "Automatic matches the pictures and obeys your points and curves. The others follow those guides alone, like \
         a spline or grid warp. From alone bends one picture near its guides, as happens when there is no To."
    }
    reach: Option<f64> = None => {
        "reach", "Reach", Match, Input, Kind::Number { range: 0.01..=2.0, slider: 0.02..=0.6, optional: Some(0.2) },
        "How far from a guide one picture bends, as a share of the frame's longer side. Unset, it is 0.2, or more for \
         a long move."
    }
    basis: Basis = Basis::ThinPlate => {
        "basis", "Point Falloff", Match, Solve, Basis::KIND,
        "With Thin plate, each point bends the whole picture smoothly. With Gaussian, it acts only nearby."
    }
    gaussian_width: f64 = 0.15 => {
        "gaussianWidth", "Falloff Size", Match, Solve, number(0.005..=2.0, 0.02..=0.5),
        "How far a point's Gaussian reaches (its standard deviation), as a share of the frame's longer side."
    }
    line_a: f64 = 0.002 => {
        "lineA", "Line Softness", Match, Solve, number(0.00001..=1.0, 0.0001..=0.1),
        "Near 0, the picture sticks to each line. More gives a smoother warp that follows less closely. It is a share \
         of the frame's longer side."
    }
    line_b: f64 = 2.0 => {
        "lineB", "Line Falloff", Match, Solve, number(0.0..=8.0, 0.5..=3.0),
        "How fast a line's pull fades with distance."
    }
    line_p: f64 = 0.5 => {
        "lineP", "Favour Long Lines", Match, Solve, number(0.0..=2.0, 0.0..=1.0),
        "At 0 all lines pull alike. At 1 each pulls in proportion to its length."
    }
    follow_footage: bool = false => {
        "followFootage", "Follow Footage", Footage, Input, Kind::Switch,
        "Points, curves and regions move with the footage from the frame on which you set them. Where one has \
         slipped, drag it back: that sets a key, and it follows from there."
    }
    hold_from: Option<f64> = None => {
        "holdFrom", "Hold From", Footage, Input, FRAME,
        "The frame at which From stands still, with its masks. Unset, it plays."
    }
    hold_to: Option<f64> = None => {
        "holdTo", "Hold To", Footage, Input, FRAME,
        "The frame at which To stands still, with its masks. Unset, it plays."
    }
    solve_every: f64 = 12.0 => {
        "solveEvery", "Match Every", Footage, Input, number(1.0..=48.0, 1.0..=24.0),
        "Moving footage is matched once in this many frames, and followed between. More is steadier; 1 matches each \
         frame on its own."
    }
    keep_moving: bool = true => {
        "keepMoving", "Keep Moving", Footage, Input, Kind::Switch,
        "In a jump cut, a clip that has run out of frames goes on gently with its last motion, and a transition eases \
         in and out."
    }
    timing: Timing = Timing::Auto => {
        "timing", "Timing", Timing, Render, Timing::KIND,
        "How shape and colour follow Morph. Not set is linear."
    }
    wipe: Wipe = Wipe::None => {
        "wipe", "Wipe", Timing, Layout, Wipe::KIND,
        "A pattern in which parts of the picture morph before others."
    }
    wipe_angle: f64 = 0.0 => {
        "wipeAngle", "Wipe Angle", Timing, Layout, number(-3600.0..=3600.0, -180.0..=180.0),
        "The way that the wipe runs, in degrees: 0 is to the right, and 90 is up."
    }
    wipe_softness: f64 = 0.5 => {
        "wipeSoftness", "Wipe Softness", Timing, Render, number(0.001..=1.0, 0.0..=1.0),
        "The share of the morph that each place takes for its own change, in a wipe or a rate matte."
    }
    wipe_waves: f64 = 3.0 => {
        "wipeWaves", "Wipe Waves", Timing, Layout, number(0.1..=64.0, 1.0..=10.0),
        "How many stripes or waves there are across the frame."
    }
    wipe_x: f64 = 0.5 => {
        "wipeX", "Centre X", Timing, Layout, number(-4.0..=4.0, 0.0..=1.0),
        "Where a radial wipe starts, from 0 at the left to 1 at the right."
    }
    wipe_y: f64 = 0.5 => {
        "wipeY", "Centre Y", Timing, Layout, number(-4.0..=4.0, 0.0..=1.0),
        "Where a radial wipe starts, from 0 at the bottom to 1 at the top."
    }
    wipe_reverse: bool = false => {
        "wipeReverse", "Reverse Wipe", Timing, Layout, Kind::Switch,
        "Runs the wipe or the rate matte the other way."
    }
    wipe_affects: Affects = Affects::Both => {
        "wipeAffects", "Wipe Affects", Timing, Render, Affects::KIND,
        "What the wipe or the rate matte acts on."
    }
    region_blend: f64 = 20.0 => {
        "regionBlend", "Region Feather", Timing, Layout, number(0.0..=2000.0, 0.0..=100.0),
        "The width over which a rate region blends into its surroundings, in pixels."
    }
    shape_rate: Option<f64> = None => {
        "shapeRate", "Shape Amount", Timing, Render, RATE,
        "How far the shape has gone, in place of Morph: 0 is From's shape and 1 is To's."
    }
    color_rate: Option<f64> = None => {
        "colorRate", "Colour Amount", Timing, Render, RATE,
        "How far the dissolve has gone, in place of Morph: 0 is From's colours and 1 is To's."
    }
    shape_low: Option<f64> = None => {
        "shapeLow", "Broad Shape", Timing, Render, RATE,
        "How far the overall shape has gone, apart from the detail of its edges."
    }
    shape_high: Option<f64> = None => {
        "shapeHigh", "Edge Detail", Timing, Render, RATE,
        "How far the small bends and corners of outlines have gone, apart from the overall shape."
    }
    color_low: Option<f64> = None => {
        "colorLow", "Broad Colour", Timing, Render, RATE,
        "How far the broad colours have gone, apart from the fine texture."
    }
    color_high: Option<f64> = None => {
        "colorHigh", "Texture", Timing, Render, RATE,
        "How far the fine texture has gone, apart from the broad colours."
    }
    shape_high_from: Option<f64> = None => {
        "shapeHighFrom", "From's Edge Detail", Timing, Render, RATE,
        "How much of From's edge detail stays. Unset, it leaves as To's arrives."
    }
    color_high_from: Option<f64> = None => {
        "colorHighFrom", "From's Texture", Timing, Render, RATE,
        "How much of From's texture stays. Unset, it leaves as To's arrives."
    }
    reflect_shape: bool = false => {
        "reflectShape", "Mirror Edge Timing", Timing, Render, Kind::Switch,
        "From's edge detail leaves by To's timing, run backward. So both show at once if To's comes early, and \
         neither if it comes late."
    }
    reflect_color: bool = false => {
        "reflectColor", "Mirror Texture Timing", Timing, Render, Kind::Switch,
        "From's texture leaves by To's timing, run backward. So both show at once if To's comes early, and neither if \
         it comes late."
    }
    match_contrast: bool = true => {
        "matchContrast", "Match Contrast", Timing, Render, Kind::Switch,
        "Gives a texture the strength that suits the broad colours that it is put on."
    }
    shape_detail: f64 = 0.1 => {
        "shapeDetail", "Edge Size", Timing, Input, number(0.01..=0.5, 0.02..=0.3),
        "Bends of an outline that are shorter than this share of the frame count as Edge Detail."
    }
    color_detail: f64 = 0.01 => {
        "colorDetail", "Texture Size", Timing, Input, number(0.002..=0.05, 0.002..=0.05),
        "Detail that is smaller than this share of the frame counts as Texture."
    }
    gallery_step: f64 = 0.5 => {
        "galleryStep", "Gallery Step", Timing, Render, number(0.01..=2.0, 0.05..=1.0),
        "How far each neighbour in the Gallery view is from the middle."
    }
    shape_curve: RateCurve = RateCurve::default() => {
        "shapeCurve", "Shape Curve", Timing, Render, Kind::Curve,
        "The shape's timing as a curve of Morph, such as 0:0,0.5:0.8,1:1. It takes Timing's place. Viewer Tool can \
         draw it."
    }
    color_curve: RateCurve = RateCurve::default() => {
        "colorCurve", "Colour Curve", Timing, Render, Kind::Curve,
        "The dissolve's timing as a curve of Morph, such as 0:0,0.5:0.8,1:1. It takes Timing's place."
    }
    shape_high_curve: RateCurve = RateCurve::default() => {
        "shapeHighCurve", "Edge Curve", Timing, Render, Kind::Curve,
        "A timing curve for Edge Detail alone."
    }
    color_high_curve: RateCurve = RateCurve::default() => {
        "colorHighCurve", "Texture Curve", Timing, Render, Kind::Curve,
        "A timing curve for Texture alone."
    }
    ignore_transparent: Sides = Sides::None => {
        "ignoreTransparent", "Ignore Transparent", Layers, Solve, Sides::KIND,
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
        "layer1Depth", "Layer 1 Depth", Layers, Input, number(0.0..=1000.0, 0.0..=5.0),
        "How far away layer 1 is. Nearer layers cover further ones, and all cover the background."
    }
    layer2_depth: f64 = 2.0 => {
        "layer2Depth", "Layer 2 Depth", Layers, Input, number(0.0..=1000.0, 0.0..=5.0),
        "How far away layer 2 is. Nearer layers cover further ones, and all cover the background."
    }
    layer3_depth: f64 = 3.0 => {
        "layer3Depth", "Layer 3 Depth", Layers, Input, number(0.0..=1000.0, 0.0..=5.0),
        "How far away layer 3 is. Nearer layers cover further ones, and all cover the background."
    }
    layer4_depth: f64 = 4.0 => {
        "layer4Depth", "Layer 4 Depth", Layers, Input, number(0.0..=1000.0, 0.0..=5.0),
        "How far away layer 4 is. Nearer layers cover further ones, and all cover the background."
    }
    solo: Solo = Solo::All => {
        "solo", "Solo Layer", Layers, Render, Solo::KIND,
        "Shows one layer alone. The grid and the mismatch are that layer's, or else the subject's or the background's."
    }
    layered_maps: bool = false => {
        "layeredMaps", "Maps Follow Layers", Layers, Input, Kind::Switch,
        "ST maps and motion vectors follow whichever layer is in front at each pixel, as they do a solid subject. \
         Off, they are the background's. The command and a new node start with it on."
    }
    mix: f64 = 1.0 => {
        "mix", "Mix", Finish, Render, number(0.0..=1.0, 0.0..=1.0),
        "Dissolves between the first picture as it came, at 0, and the result, at 1."
    }
    invert_mask: bool = false => {
        "invertMask", "Invert Mask", Finish, Render, Kind::Switch,
        "Shows the result where the effect mask is black, and the first picture where it is white."
    }
    hold_framing: bool = false => {
        "holdFraming", "Hold Framing", Finish, Render, Kind::Switch,
        "In a caricature, exaggerates only the shape, and leaves out the overall shift, turn and scale between the \
         pictures."
    }
    shutter: f64 = 0.0 => {
        "shutter", "Shutter Angle", Finish, Render, number(0.0..=720.0, 0.0..=360.0),
        "Blurs the morph's own motion over this angle, centred on the frame. 180 is usual, and 0 is off."
    }
    blur_samples: f64 = 16.0 => {
        "blurSamples", "Blur Samples", Finish, Render, number(2.0..=128.0, 2.0..=64.0),
        "How many moments make up the blur. Each costs a frame."
    }
    paths: Paths = Paths::Quadratic => {
        "paths", "Motion Paths", Finish, Prepare, Paths::KIND,
        "Curved paths keep the size of things that turn. Straight paths shrink them on the way."
    }
    filter: Filter = Filter::Auto => {
        "filter", "Filter", Finish, Render, Filter::KIND,
        "How the pictures are sampled between their pixels. Lanczos is the sharpest and the slowest. Automatic is \
         bicubic, or Lanczos for a jump cut."
    }
    keep_grain: KeepGrain = KeepGrain::Off => {
        "keepGrain", "Keep Grain", Finish, Render, KeepGrain::KIND,
        "Gives back the grain that blending two pictures averages away. Clean pictures get none. In a host, a new node \
         starts at In jump cuts."
    }
    hide_edges: bool = false => {
        "hideEdges", "Hide Picture Edges", Finish, Input, Kind::Switch,
        "Where the edge of one picture comes into the frame, it gives way to the other picture, so that no line or \
         stain shows there. The command and a new node start with it on."
    }
    prefilter: bool = true => {
        "prefilter", "Anti-alias", Finish, Render, Kind::Switch,
        "Blurs away detail that is too fine to show where the warp shrinks a picture. Turn it off for ID passes."
    }
    input_encoding: InputEncoding = InputEncoding::Auto => {
        "inputEncoding", "Input Encoding", Finish, Input, InputEncoding::KIND,
        "Scene-linear pictures are matched as the eye would see them. Automatic takes float pictures as linear, \
         unless the host says otherwise."
    }
    fit: Fit = Fit::Fill => {
        "fit", "Fit", Finish, Input, Fit::KIND,
        "How a picture is scaled onto a frame of another shape. In a host it is for To File, and for Fit To onto From."
    }
}
