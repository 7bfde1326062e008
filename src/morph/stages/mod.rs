//! The stages of one morph. Each is a value that holds its inputs, the earlier stages among them.

mod artwork;
mod bands;
mod bars;
mod carrying;
mod deforming;
mod facing;
mod finding;
mod finishing;
mod given_flow;
mod inked;
mod layer_picture;
mod layers;
mod lines;
mod matching;
mod matte_faults;
mod mattes;
mod meaning;
mod outlining;
mod planning;
mod plates;
mod problems;
mod saved;
mod side_by_side;
mod sighting;
mod solid;
mod subject_match;
mod suggesting;
mod survey;
mod transition;
mod views;

use std::rc::Rc;
use std::sync::Arc;

pub use carrying::nearest_unhidden;
pub use facing::OPPOSITE;
pub use finding::Finding;
pub use layer_picture::{LayerMatte, LayerPicture};
pub use layers::CleanSets;
pub use lines::Lines;
pub use matching::{Field, Match};
pub use mattes::Ignored;
pub use plates::Placed;
pub use problems::MatchProblem;
pub use solid::{CutOut, RIM_FADE, Rimmed, matte_at_rest};
pub use subject_match::solve_subject;
pub use suggesting::{NOTHING_TO_SUGGEST, SUGGESTED_PAIRS};
pub use survey::Survey;

use self::bars::Bars;
use self::given_flow::GivenFlow;
use self::layers::{Drawn, DrawnPlate, Peeled};
use self::matching::LayerPaths;
use self::mattes::LayerMattes;
use self::planning::Planning;
use super::engine::Engine;
use super::job::Morph;
use super::plan::{LayerId, LayerPlan, MatteSource, Plan, Treatment, Verdict};
use super::stage::{Keyed, PlateLoader, Run};
use crate::error::Result;
use crate::guide::{GuidePair, Shape, Side};
use crate::picture::{DomainPoint, Plate};
use crate::prepare::MotionPaths;
use crate::progress::Progress;
use crate::settings::{FirstStage, Layer, StageControls, View, Warp};
use crate::solve::HalfwayField;

/// The stages of one layer. Any other layer's are at hand through `of_layer`.
#[derive(Clone)]
pub struct Stages<'a> {
    engine: &'a Engine,
    pub(super) morph: &'a Morph<'a>,
    loader: Option<PlateLoader<'a>>,
    shapes: Rc<[Shape<DomainPoint>]>,
    plates: [Keyed<Placed<'a>>; 2],
    clean_plate: Option<Keyed<Placed<'a>>>,
    bars: Option<Bars>,
    layer_mattes: GuidePair<Keyed<LayerMattes<'a>>>,
    planning: Keyed<Planning<'a>>,
    pub(super) plan: Arc<Plan>,
    /// Of one picture's subject, if that is warped alone. The morph's own plan then has none.
    lone_planning: Option<Keyed<Planning<'a>>>,
    /// Of the plan's layers, and then of those that an artist can name and that cover nothing.
    paths: Vec<(LayerId, Keyed<LayerPaths<'a>>)>,
    layer: LayerId,
    /// False if the plan leaves out a subject that nothing has needed yet.
    is_planned: bool,
}

/// When a subject is looked for, which takes a while.
#[derive(Clone, Copy, PartialEq)]
pub enum Search {
    Always,
    /// Unless the frame shows only the inputs.
    IfShown,
    /// One that has been found is used.
    Never,
}

impl<'a> Stages<'a> {
    /// For the layer that is shown alone, or else a solid subject or the background.
    pub fn new(
        morph: &'a Morph<'a>,
        search: Search,
        (engine, loader): (&'a Engine, Option<PlateLoader<'a>>),
        progress: Progress,
    ) -> Result<Self> {
        let run = Run { engine, loader, progress };
        let (shapes, settings): (Rc<[_]>, _) = (morph.shapes_on_domain()?.into(), &morph.settings);
        let second = if settings.is_one_picture() { Side::From } else { Side::To };
        let plates = [Side::From, second].map(|side| Placed::side_of(morph, side));
        let keeps_bars = settings.keep_bars && settings.warp == Warp::Halfway;
        let bars = keeps_bars.then(|| Bars::shared(&plates, run.aside())).transpose()?.flatten();
        let layer_mattes =
            GuidePair::from_fn(|side| Keyed::new(LayerMattes::new(morph, &shapes, side, &plates[side as usize])));
        let picture = |side: Side| {
            let plate = &plates[side as usize];
            LayerPicture {
                ignored: Ignored::new(morph, &shapes, side, plate).map(Keyed::new),
                bars,
                ..LayerPicture::whole(plate)
            }
        };
        let planning = || Planning::new((morph, run), &shapes, Side::BOTH.map(picture), &layer_mattes, false);
        let lone_planning = settings.warps_subject_alone().then(|| {
            let drawn = GuidePair::from_fn(|_| layer_mattes.from.clone());
            // Its guides move at every drag, and have no say in what the subject is.
            let marks: Vec<Shape<DomainPoint>> = shapes.iter().filter(|own| !own.style.is_guide()).cloned().collect();
            Keyed::new(Planning::new((morph, run), &marks, [Side::From; 2].map(picture), &drawn, true))
        });
        let (whole, is_needed) = (
            Keyed::new(planning()),
            search == Search::Always || (search == Search::IfShown && !shows_inputs_only(morph)),
        );
        let is_planned = is_needed || !whole.may_be_slow() || whole.cached(run.engine).is_some();
        let planning = if is_planned { whole } else { Keyed::new(planning().without_subject()) };
        let plan = planning.get(run)?;
        let subject = plan.layers.last().filter(|layer| layer.treatment == Treatment::Solid).map(|layer| layer.id);
        let layer = settings.solo_layer().map(LayerId::from).or(subject).unwrap_or(LayerId::BACKGROUND);
        let clean_plate = Placed::clean_plate_of(morph);
        let mut stages = Self {
            engine,
            morph,
            loader,
            shapes,
            plates,
            clean_plate,
            bars,
            layer_mattes,
            planning,
            plan,
            lone_planning,
            paths: Vec::new(),
            layer,
            is_planned,
        };
        let layers = &stages.plan.layers;
        let planned = layers.iter().enumerate().map(|(index, own)| stages.paths_of(own, &layers[index + 1..]));
        let absent = Layer::MATTED.into_iter().filter(|layer| !stages.stack().contains(&LayerId::from(*layer)));
        stages.paths = planned.chain(absent.map(|layer| stages.paths_of(&stages.empty_layer(layer), &[]))).collect();
        Ok(stages)
    }

    fn empty_layer(&self, layer: Layer) -> LayerPlan {
        let guides = self.shapes.iter().enumerate().filter(|(_, own)| own.style.is_guide() && own.style.layer == layer);
        let (matte, guides) = (MatteSource::Channel(layer as usize - 1), guides.map(|(index, _)| index).collect());
        LayerPlan { id: layer.into(), matte, is_held: false, treatment: Treatment::Dissolved, guides }
    }

    fn paths_of(&self, layer: &LayerPlan, nearer: &[LayerPlan]) -> (LayerId, Keyed<LayerPaths<'a>>) {
        let picture = |side: Side| LayerPicture {
            layer: layer.id,
            matte: self.planning.matte(&layer.matte, side),
            nearer: nearer.iter().filter_map(|own| self.planning.matte(&own.matte, side)).collect(),
            ..self.planning.finding.pictures[side as usize].clone()
        };
        let settings = &self.morph.settings;
        let solved_from = Keyed::new(Match {
            pictures: Side::BOTH.map(picture),
            guides: layer.guides.iter().map(|index| Lines::new(&self.shapes[*index], &self.plates)).collect(),
            settings: StageControls::new(settings, FirstStage::Solve),
            model: self.engine.models.stamp_for(settings),
            flow: GivenFlow::of(self.morph),
            treatment: layer.treatment,
            is_held: layer.is_held,
            may_slide: settings.may_slide() && self.plan.layers.len() == 1,
        });
        let field = Keyed::new(Field { solved_from, given: self.morph.given.clone() });
        (layer.id, Keyed::new(LayerPaths { field, kind: settings.paths_in_use() }))
    }

    /// The layers that exist, from the background to the nearest.
    pub(super) fn stack(&self) -> Vec<LayerId> {
        self.plan.layers.iter().map(|layer| layer.id).collect()
    }

    pub fn is_solid(&self) -> bool {
        self.plan.layers[0].treatment == Treatment::Solid
    }

    /// Whether the frame has yet to look for its subject.
    pub fn awaits_subject(&self) -> bool {
        let awaits_lone = self.lone_planning.as_ref().is_some_and(|own| own.cached(self.engine).is_none());
        (awaits_lone || !self.is_planned) && !shows_inputs_only(self.morph)
    }

    /// None if no subject has been looked for yet.
    pub fn verdict(&self) -> Option<Verdict> {
        match &self.lone_planning {
            Some(planning) => planning
                .cached(self.engine)
                .map(|plan| if plan.layers.len() > 1 { Verdict::Warped } else { plan.verdict }),
            None => self.is_planned.then_some(self.plan.verdict),
        }
    }

    /// The plan that has the subject: the morph's own, or that of one picture.
    pub(super) fn plan_of_subject(&self, progress: Progress) -> Result<Arc<Plan>> {
        self.lone_planning.as_ref().map_or_else(|| Ok(self.plan.clone()), |own| own.get(self.run(progress)))
    }

    pub(super) fn of_layer(&self, layer: LayerId) -> Self {
        Self { layer, ..self.clone() }
    }

    pub(super) fn run<'r>(&'r self, progress: Progress<'r>) -> Run<'r> {
        Run { engine: self.engine, loader: self.loader, progress }
    }

    fn own_paths(&self) -> &Keyed<LayerPaths<'a>> {
        self.paths_at(self.layer)
    }

    fn paths_at(&self, layer: LayerId) -> &Keyed<LayerPaths<'a>> {
        &self.paths.iter().find(|(own, _)| *own == layer).expect("only layers that have paths are named").1
    }

    pub(super) fn solved_from(&self) -> &Keyed<Match<'a>> {
        self.own_paths().solved_from()
    }

    /// One picture as a layer sees it, or else all of it.
    pub(super) fn picture(&self, side: Side, layer: Option<LayerId>) -> LayerPicture<'a> {
        let of_layer = |layer: LayerId| self.paths_at(layer).solved_from().pictures[side as usize].clone();
        layer.map_or_else(|| LayerPicture::whole(&self.plates[side as usize]), of_layer)
    }

    /// Whether ST maps and motion vectors are those of whichever layer is in front.
    fn has_layered_maps(&self) -> bool {
        (self.is_solid() || self.morph.settings.layered_maps) && self.morph.settings.solo_layer().is_none()
    }

    /// The layers that the current view needs solved, from the back.
    fn shown_layers(&self) -> Vec<LayerId> {
        let stack = self.stack();
        match self.morph.settings.view {
            _ if self.morph.settings.is_one_picture() => Vec::new(),
            View::Subject if !self.is_solid() || self.matte_at_rest().is_some() => Vec::new(),
            view if view.is_data() && !self.has_layered_maps() => vec![self.layer],
            _ => stack.iter().copied().chain(Some(self.layer).filter(|own| !stack.contains(own))).collect(),
        }
    }

    /// Those of them that do not stand still.
    fn solved_layers(&self) -> Vec<LayerId> {
        self.shown_layers().into_iter().filter(|layer| !self.paths_at(*layer).solved_from().is_held).collect()
    }

    /// Whether what is drawn is not simply the inputs.
    fn is_peeled(&self) -> bool {
        self.shown_layers() != [LayerId::BACKGROUND] || self.bars.is_some()
    }

    fn drawn_plates(&self) -> [DrawnPlate<'a>; 2] {
        if self.is_solid() {
            return self.solid_plates();
        }
        let mut layers = self.shown_layers();
        layers.retain(|layer| *layer != LayerId::BACKGROUND);
        layers.insert(0, LayerId::BACKGROUND);
        let own = layers.iter().position(|layer| *layer == self.layer).filter(|_| self.is_peeled());
        let paths = layers.iter().map(|layer| self.paths_at(*layer).clone()).collect();
        let peeled = Keyed::new(Peeled(paths, self.plates.clone()));
        Side::BOTH.map(|side| DrawnPlate {
            input: self.plates[side as usize].clone(),
            drawn: own.map_or(Drawn::Input, |index| Drawn::Peeled(peeled.clone(), index, side)),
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
        self.is_planned && self.shown_layers().iter().all(|layer| self.paths_at(*layer).cached(self.engine).is_some())
    }

    /// Solves every layer that the current view needs.
    pub fn solve_layers(&self, progress: Progress) -> Result<()> {
        let (layers, run) = (self.shown_layers(), self.run(progress));
        // Long scissors take a while, and here they can be stopped.
        for shape in self.shapes.iter().filter(|shape| shape.style.follows_edges()) {
            Lines::new(shape, &self.plates).outline(run)?;
        }
        let solve =
            |(index, layer): (usize, &LayerId)| self.paths_at(*layer).get(run.nth(index, layers.len())).map(drop);
        layers.iter().enumerate().try_for_each(solve)?;
        self.surfaces().map_or(Ok(()), |surfaces| surfaces.get(run.part(1.0..1.0)).map(drop))
    }
}

fn shows_inputs_only(morph: &Morph) -> bool {
    morph.settings.view == View::SideBySide || morph.unwarped_input().is_some()
}

fn both<T>(mut make: impl FnMut(Side) -> Result<T>) -> Result<[T; 2]> {
    Ok([make(Side::From)?, make(Side::To)?])
}
