//! One layer's field and paths.

use std::sync::Arc;

use glam::{UVec2, Vec2};

use super::artwork::{Flowing, slide};
use super::both;
use super::given_flow::GivenFlow;
use super::layer_picture::{LayerMatte, LayerPicture};
use super::lines::Lines;
use super::subject_match::solve_subject;
use crate::error::Result;
use crate::gpu::Image;
use crate::guide::{Guide, GuidePair, Guides, Side};
use crate::meaning::{self, Descriptors};
use crate::morph::given::GivenFields;
use crate::morph::kept::Shelf;
use crate::morph::plan::{LayerId, Treatment};
use crate::morph::stage::{Keyed, Run, Stage};
use crate::network::Stamp;
use crate::picture::{Canvas, DomainPoint};
use crate::prepare::MotionPaths;
use crate::settings::{self, Quality, Settings, StageControls, Warp};
use crate::solve::{self, HalfwayField, Prior, VectorGrid};
use crate::subject;

/// In domain units: a guide that moves within this much of a slide says the same.
const AGREEING: f32 = 0.003;

/// The signed distances to one layer's outline in both pictures.
#[derive(Hash)]
pub struct Distances<'a>([LayerMatte<'a>; 2], Canvas);

impl Stage for Distances<'_> {
    type Output = Image;

    fn make(&self, run: Run) -> Result<Image> {
        let [from, to] = both(|side| LayerMatte::grey(&self.0[side as usize..][..1], run))?;
        subject::distances::of_mattes(run.gpu(), [&from, &to], 0.5, self.1)
    }

    fn bytes(distances: &Image) -> usize {
        distances.bytes()
    }
}

/// All that one layer's match is solved from.
#[derive(Hash)]
pub struct Match<'a> {
    pub pictures: [LayerPicture<'a>; 2],
    pub guides: Vec<Lines<'a>>,
    pub settings: StageControls<Settings>,
    /// Of the file that the match by meaning would use.
    pub model: Option<Stamp>,
    pub flow: Option<GivenFlow<'a>>,
    pub treatment: Treatment,
    pub is_held: bool,
    pub may_slide: bool,
}

impl<'a> Match<'a> {
    /// None unless the layer is a solid subject.
    pub fn distances(&self) -> Option<Keyed<Distances<'a>>> {
        let mattes = [self.pictures[0].matte.clone()?, self.pictures[1].matte.clone()?];
        (self.treatment == Treatment::Solid).then(|| Keyed::new(Distances(mattes, self.canvas())))
    }

    /// None unless the layer is flat artwork.
    pub fn flowing(&self) -> Option<Keyed<Flowing<'a>>> {
        let [Some(LayerMatte::Ink(from)), Some(LayerMatte::Ink(to))] = self.pictures.each_ref().map(|own| &own.matte)
        else {
            return None;
        };
        Some(Keyed::new(Flowing { inkings: [from.clone(), to.clone()], guides: self.guides.clone() }))
    }

    pub fn canvas(&self) -> Canvas {
        self.pictures[0].canvas()
    }

    pub fn guides(&self, run: Run) -> Result<Guides> {
        Lines::as_guides(&self.guides, self.settings.warp == Warp::Halfway, run)
    }

    /// Every pair that the field is held to.
    pub fn guides_and_pins(&self, run: Run) -> Result<Vec<Guide>> {
        let pins = solve::pins(self.settings.pin, self.canvas().extent(), 16);
        let held = pins.into_iter().map(|pin| GuidePair::from_fn(|_| DomainPoint(pin.place)));
        Ok(self.guides(run)?.samples.into_iter().chain(held).collect())
    }

    /// Both pictures' descriptors, unless the match is made without meaning.
    pub fn descriptors(&self, run: Run) -> Result<Option<[Arc<Descriptors>; 2]>> {
        let described = |_| both(|side| self.pictures[side as usize].descriptors(run.nth(side as usize, 2)));
        run.engine.models.dino_for(&self.settings)?.map(described).transpose()
    }

    /// Those that the match by meaning goes by. A found subject keeps the ones that it was found by: a cut-out is
    /// framed by its matte, and if only one matte takes in a rider, that shifts what the network sees in it.
    fn leading_descriptors(&self, run: Run) -> Result<Option<[Arc<Descriptors>; 2]>> {
        let is_found = matches!(self.pictures[0].matte, Some(LayerMatte::Found(..)));
        if !is_found || run.engine.models.dino_for(&self.settings)?.is_none() {
            return self.descriptors(run);
        }
        let on_subject = |side: Side| {
            let own = &self.pictures[side as usize];
            let whole = LayerPicture { layer: LayerId::BACKGROUND, matte: None, nearer: Vec::new(), ..own.clone() };
            let whole = whole.descriptors(run.nth(side as usize, 2))?;
            let (matte, channel) = own.matte.as_ref().expect("a layer has a matte in both pictures").coarse(run)?;
            let around = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].map(|way| way * whole.grid.spacing);
            let is_near =
                |patch: &usize| around.iter().any(|way| matte.at(whole.grid.place(*patch) + way)[channel] > 0.1);
            Ok(Arc::new(whole.part(&(0..whole.count()).filter(is_near).collect::<Vec<usize>>())))
        };
        both(on_subject).map(Some)
    }

    /// The given flow, or else the match by meaning if that is used and sure. And the part of `run` that is left.
    pub fn prior_first<'r>(&self, guides: &Guides, run: Run<'r>) -> Result<(Option<Prior>, Run<'r>)> {
        if let Some(flow) = &self.flow {
            let prior = self.with_input(guides, None, run.aside(), |input| flow.prior(input, run.part(0.0..0.2)))?;
            return Ok((Some(prior), run.part(0.2..1.0)));
        }
        let Some([from, to]) = self.leading_descriptors(run.part(0.0..0.6))? else { return Ok((None, run)) };
        let prior = meaning::prior([&from, &to], self.canvas().extent(), &guides.pulls, self.settings.pin)?;
        Ok((prior, run.part(0.6..1.0)))
    }

    pub fn with_input<T>(
        &self,
        guides: &Guides,
        prior: Option<&Prior>,
        run: Run,
        work: impl FnOnce(solve::Input) -> Result<T>,
    ) -> Result<T> {
        let ([from, to], [first, second]) = (both(|side| self.pictures[side as usize].to_match(run))?, &self.pictures);
        let framing = match (&first.matte, &second.matte) {
            (Some(own), Some(other)) => {
                let (own, channel) = own.coarse(run)?;
                own.framing_onto(&other.coarse(run)?.0, channel)
            }
            _ => Vec::new(),
        };
        let (plates, ignored, canvas) = ([&from.0, &to.0], [from.1.as_ref(), to.1.as_ref()], self.canvas());
        work(solve::Input {
            plates,
            ignored,
            canvas,
            guides,
            framing: &framing,
            prior,
            outlines: None,
            settings: &self.settings,
        })
    }

    fn solve_subject(&self, input: solve::Input, distances: &Image, run: Run) -> Result<HalfwayField> {
        let whole = both(|side| self.pictures[side as usize].plate.get(run.aside()))?;
        let described = self.leading_descriptors(run.aside())?;
        let described = described.as_ref().map(|[from, to]| [&**from, to]);
        solve_subject(run.gpu(), input, (distances, [&whole[0], &whole[1]]), described, run.progress)
    }

    pub fn solve(&self, run: Run) -> Result<HalfwayField> {
        let (guides, extent) = (self.guides(run)?, self.canvas().extent());
        if let Some(flowing) = self.flowing() {
            return HalfwayField::new(run.gpu(), flowing.get(run)?.field(extent));
        }
        if self.may_slide
            && self.flow.is_none()
            && let Some(slide) = slide(self.pictures.each_ref().map(|own| &own.plate), run)?
            && guides.samples.iter().all(|Guide { from, to }| (to.0 - from.0).distance(slide) < AGREEING)
        {
            return HalfwayField::new(run.gpu(), VectorGrid::from_fn(UVec2::splat(33), extent, |_| slide / 2.0));
        }
        let (prior, run) = self.prior_first(&guides, run)?;
        let distances = self.distances().map(|distances| distances.get(run.aside())).transpose()?;
        let field = self.with_input(&guides, prior.as_ref(), run, |input| match &distances {
            Some(distances) => self.solve_subject(input, distances, run),
            None => solve::solve(run.gpu(), input, run.progress),
        })?;
        Ok(HalfwayField { by_meaning: prior.is_some() && self.flow.is_none(), ..field })
    }
}

#[derive(Hash)]
pub struct Field<'a> {
    pub solved_from: Keyed<Match<'a>>,
    /// In place of a solve, if they have this layer's.
    pub given: Option<Arc<GivenFields>>,
}

impl Field<'_> {
    /// A solid subject takes several solves, so its field is kept on disk.
    fn kept_or_solved(&self, run: Run) -> Result<HalfwayField> {
        let inputs = &self.solved_from;
        if inputs.treatment != Treatment::Solid || inputs.settings.quality == Quality::Draft {
            return inputs.solve(run);
        }
        let shelf = Shelf::new(inputs, run);
        if let Some(grid) = shelf.get() {
            return Ok(HalfwayField { by_meaning: true, ..HalfwayField::new(run.gpu(), grid)? });
        }
        let field = inputs.solve(run)?;
        // One without meaning may be owed to a model that could not be read this time.
        if field.by_meaning {
            shelf.put(&field.grid);
        }
        Ok(field)
    }
}

impl Stage for Field<'_> {
    type Output = HalfwayField;

    fn make(&self, run: Run) -> Result<HalfwayField> {
        if self.solved_from.is_held {
            return HalfwayField::new(run.gpu(), VectorGrid::at_rest(self.solved_from.canvas().extent()));
        }
        match self
            .given
            .as_ref()
            .and_then(|given| Some((given.of(self.solved_from.pictures[0].layer)?, given.by_meaning)))
        {
            Some((grid, by_meaning)) => Ok(HalfwayField { by_meaning, ..HalfwayField::new(run.gpu(), grid.clone())? }),
            None => self.kept_or_solved(run),
        }
    }

    fn bytes(field: &HalfwayField) -> usize {
        field.bytes()
    }

    fn is_lasting(&self) -> bool {
        self.given.is_none()
    }
}

#[derive(Hash)]
pub struct LayerPaths<'a> {
    pub field: Keyed<Field<'a>>,
    pub kind: settings::Paths,
}

impl<'a> LayerPaths<'a> {
    pub fn solved_from(&self) -> &Keyed<Match<'a>> {
        &self.field.solved_from
    }
}

impl Stage for LayerPaths<'_> {
    type Output = MotionPaths;

    fn make(&self, run: Run) -> Result<MotionPaths> {
        MotionPaths::new(run.gpu(), &*self.field.get(run.part(0.0..0.95))?, self.kind, run.progress.part(0.95..1.0))
    }

    fn bytes(paths: &MotionPaths) -> usize {
        paths.bytes()
    }
}
