//! The stages of one morph. Each is a value that holds its inputs, the earlier stages among them.

mod bands;
mod bars;
mod carrying;
mod deforming;
mod finishing;
mod given_flow;
mod layer_picture;
mod layers;
mod lines;
mod matching;
mod mattes;
mod meaning;
mod plates;
mod saved;
mod suggesting;
mod survey;
mod transition;
mod views;

use std::rc::Rc;
use std::sync::Arc;

pub use layer_picture::LayerPicture;
pub use lines::Lines;
pub use matching::{Field, Match};
pub use mattes::{Ignored, masking};
pub use plates::Placed;
pub use suggesting::{NOTHING_TO_SUGGEST, SUGGESTED_PAIRS};
pub use survey::Survey;

use self::bars::Bars;
use self::given_flow::GivenFlow;
use self::layers::{DrawnPlate, Peeled};
use self::matching::Paths;
use self::mattes::LayerMattes;
use super::engine::Engine;
use super::job::Morph;
use super::stage::{Keyed, PlateLoader, Run};
use crate::error::Result;
use crate::guide::{GuidePair, Shape, Side};
use crate::picture::{DomainPoint, Plate};
use crate::prepare::MotionPaths;
use crate::progress::Progress;
use crate::settings::{Layer, Stage, StageControls, Warp};
use crate::solve::HalfwayField;

/// The stages of one layer. Any other layer's are at hand through `of_layer`.
#[derive(Clone)]
pub struct Stages<'a> {
    engine: &'a Engine,
    pub(super) morph: &'a Morph<'a>,
    loader: Option<PlateLoader<'a>>,
    shapes: Rc<[Shape<DomainPoint>]>,
    plates: [Keyed<Placed<'a>>; 2],
    bars: Option<Bars>,
    ignored: GuidePair<Option<Keyed<Ignored<'a>>>>,
    layer_mattes: GuidePair<Keyed<LayerMattes<'a>>>,
    /// The layers that exist, from the background to the nearest.
    pub(super) stack: Vec<Layer>,
    /// Of every layer, by its number.
    paths: Vec<Keyed<Paths<'a>>>,
    layer: Layer,
}

impl<'a> Stages<'a> {
    /// For the layer that is shown alone, or else the background.
    pub fn new(engine: &'a Engine, morph: &'a Morph<'a>, loader: Option<PlateLoader<'a>>) -> Result<Self> {
        let shapes: Rc<[_]> = morph.shapes_on_domain()?.into();
        let second = if morph.settings.is_one_picture() { Side::From } else { Side::To };
        let plates = [Side::From, second].map(|side| Placed::side_of(morph, side));
        let run = Run { engine, loader, progress: Progress::none() };
        let keeps_bars = morph.settings.keep_bars && morph.settings.warp == Warp::Halfway;
        let mut stages = Self {
            engine,
            morph,
            loader,
            bars: keeps_bars.then(|| Bars::shared(&plates, run)).transpose()?.flatten(),
            ignored: GuidePair::from_fn(|side| {
                Ignored::new(morph, &shapes, side, &plates[side as usize]).map(Keyed::new)
            }),
            layer_mattes: GuidePair::from_fn(|side| {
                Keyed::new(LayerMattes::new(morph, &shapes, side, &plates[side as usize]))
            }),
            shapes,
            plates,
            stack: Vec::new(),
            paths: Vec::new(),
            layer: morph.settings.solo_layer().unwrap_or(Layer::Background),
        };
        stages.stack = stages.find_layers()?;
        stages.paths = Layer::ALL.map(|layer| stages.paths_of(layer)).into();
        Ok(stages)
    }

    /// Of two at one depth, the lower number is in front.
    fn find_layers(&self) -> Result<Vec<Layer>> {
        let covering = both(|side| self.layer_mattes[side].layers(self.run(Progress::none())))?.concat();
        let existing = Layer::MATTED.into_iter().filter(|layer| covering.contains(layer));
        let (mut stack, settings): (Vec<Layer>, _) =
            (existing.chain([Layer::Background]).rev().collect(), &self.morph.settings);
        stack.sort_by(|first, second| settings.depth_of(*second).total_cmp(&settings.depth_of(*first)));
        Ok(stack)
    }

    fn paths_of(&self, layer: Layer) -> Keyed<Paths<'a>> {
        let nearer: Vec<Layer> = self.stack.iter().copied().skip_while(|own| *own != layer).skip(1).collect();
        let picture = |side: Side| LayerPicture {
            plate: self.plates[side as usize].clone(),
            ignored: self.ignored[side].clone(),
            mattes: (layer != Layer::Background || !nearer.is_empty()).then(|| self.layer_mattes[side].clone()),
            bars: self.bars,
            layer,
            nearer: nearer.clone(),
        };
        let is_guide = |Shape { style, .. }: &&Shape<_>| style.is_guide() && style.layer == layer;
        let settings = &self.morph.settings;
        let solved_from = Keyed::new(Match {
            pictures: Side::BOTH.map(picture),
            guides: self.shapes.iter().filter(is_guide).map(|shape| Lines::new(shape, &self.plates)).collect(),
            settings: StageControls::new(settings, Stage::Solve),
            model: self.engine.model.stamp_for(settings),
            flow: GivenFlow::of(self.morph),
        });
        let field = Keyed::new(Field { solved_from, given: self.morph.given.clone() });
        Keyed::new(Paths { field, kind: settings.paths_in_use() })
    }

    pub(super) fn of_layer(&self, layer: Layer) -> Self {
        Self { layer, ..self.clone() }
    }

    pub(super) fn run<'r>(&'r self, progress: Progress<'r>) -> Run<'r> {
        Run { engine: self.engine, loader: self.loader, progress }
    }

    fn own_paths(&self) -> &Keyed<Paths<'a>> {
        &self.paths[self.layer as usize]
    }

    pub(super) fn solved_from(&self) -> &Keyed<Match<'a>> {
        self.own_paths().solved_from()
    }

    /// One picture as a layer sees it, or else all of it.
    pub(super) fn picture(&self, side: Side, layer: Option<Layer>) -> LayerPicture<'a> {
        let of_layer = |layer: Layer| self.paths[layer as usize].solved_from().pictures[side as usize].clone();
        layer.map_or_else(|| LayerPicture::whole(&self.plates[side as usize]), of_layer)
    }

    /// The layers that the current view needs solved, from the back.
    fn shown_layers(&self) -> Vec<Layer> {
        match self.morph.settings.view {
            _ if self.morph.settings.is_one_picture() => Vec::new(),
            view if view.is_data() => vec![self.layer],
            _ => self.stack.iter().copied().chain(Some(self.layer).filter(|own| !self.stack.contains(own))).collect(),
        }
    }

    /// Whether what is drawn is not simply the inputs.
    fn is_peeled(&self) -> bool {
        self.shown_layers() != [Layer::Background] || self.bars.is_some()
    }

    fn drawn_plates(&self) -> [DrawnPlate<'a>; 2] {
        let mut layers = self.shown_layers();
        layers.retain(|layer| *layer != Layer::Background);
        layers.insert(0, Layer::Background);
        let own = layers.iter().position(|layer| *layer == self.layer).filter(|_| self.is_peeled());
        let paths = layers.iter().map(|layer| self.paths[*layer as usize].clone()).collect();
        let peeled = Keyed::new(Peeled(paths, self.plates.clone()));
        Side::BOTH.map(|side| DrawnPlate {
            input: self.plates[side as usize].clone(),
            peeled: own.map(|index| (peeled.clone(), index, side)),
        })
    }

    pub fn plate(&self, side: Side) -> Result<Arc<Plate>> {
        self.plates[side as usize].get(self.run(Progress::none()))
    }

    pub(super) fn with_plates<T>(&self, work: impl FnOnce([&Plate; 2]) -> Result<T>) -> Result<T> {
        work([&*self.plate(Side::From)?, &*self.plate(Side::To)?])
    }

    pub fn field(&self, progress: Progress) -> Result<Arc<HalfwayField>> {
        self.own_paths().field.get(self.run(progress))
    }

    pub fn paths(&self, progress: Progress) -> Result<Arc<MotionPaths>> {
        self.own_paths().get(self.run(progress))
    }

    /// Whether the current view can be had without a solve.
    pub fn is_solved(&self) -> bool {
        self.shown_layers().iter().all(|layer| self.paths[*layer as usize].cached(self.engine).is_some())
    }

    /// Solves every layer that the current view needs.
    pub fn solve_layers(&self, progress: Progress) -> Result<()> {
        let (layers, run) = (self.shown_layers(), self.run(progress));
        // Long scissors take a while, and here they can be stopped.
        for shape in self.shapes.iter().filter(|shape| shape.style.follows_edges()) {
            Lines::new(shape, &self.plates).outline(run)?;
        }
        let solve =
            |(index, layer): (usize, &Layer)| self.paths[*layer as usize].get(run.nth(index, layers.len())).map(drop);
        layers.iter().enumerate().try_for_each(solve)?;
        self.surfaces().map_or(Ok(()), |surfaces| surfaces.get(run.part(1.0..1.0)).map(drop))
    }
}

fn both<T>(mut make: impl FnMut(Side) -> Result<T>) -> Result<[T; 2]> {
    Ok([make(Side::From)?, make(Side::To)?])
}
