//! One layer's field and paths.

use std::sync::Arc;

use super::both;
use super::given_flow::GivenFlow;
use super::layer_picture::LayerPicture;
use super::lines::Lines;
use super::mattes;
use crate::error::Result;
use crate::guide::{Guide, GuidePair, Guides};
use crate::meaning::{self, Descriptors, Stamp};
use crate::morph::given::GivenFields;
use crate::morph::stage::{Keyed, Run, Stage};
use crate::picture::{Canvas, DomainPoint};
use crate::prepare::MotionPaths;
use crate::settings::{self, Settings, StageControls};
use crate::solve::{self, HalfwayField, Prior};

/// All that one layer's match is solved from.
#[derive(Hash)]
pub struct Match<'a> {
    pub pictures: [LayerPicture<'a>; 2],
    pub guides: Vec<Lines<'a>>,
    pub settings: StageControls<Settings>,
    /// Of the file that the match by meaning would use.
    pub model: Option<Stamp>,
    pub flow: Option<GivenFlow<'a>>,
}

impl Match<'_> {
    pub fn canvas(&self) -> Canvas {
        self.pictures[0].canvas()
    }

    pub fn guides(&self, run: Run) -> Result<Guides> {
        let mut guides = Guides::default();
        self.guides.iter().try_for_each(|lines| lines.outline(run).map(|outline| guides.add(&outline)))?;
        Ok(guides)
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
        run.engine.model.network_for(&self.settings)?.map(described).transpose()
    }

    /// The given flow, or else the match by meaning if that is used and sure. And the part of `run` that is left.
    pub fn prior_first<'r>(&self, guides: &Guides, run: Run<'r>) -> Result<(Option<Prior>, Run<'r>)> {
        if let Some(flow) = &self.flow {
            let prior = self.with_input(guides, None, run.aside(), |input| flow.prior(input, run.part(0.0..0.2)))?;
            return Ok((Some(prior), run.part(0.2..1.0)));
        }
        let Some([from, to]) = self.descriptors(run.part(0.0..0.6))? else { return Ok((None, run)) };
        let prior = meaning::prior([&from, &to], self.canvas().extent(), &guides.samples, self.settings.pin)?;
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
        let framing = match (first.layer.channel(), &first.mattes, &second.mattes) {
            (Some(channel), Some(own), Some(other)) => {
                mattes::coarse(own, run)?.framing_onto(&*mattes::coarse(other, run)?, channel)
            }
            _ => Vec::new(),
        };
        let (plates, ignored, canvas) = ([&from.0, &to.0], [from.1.as_ref(), to.1.as_ref()], self.canvas());
        work(solve::Input { plates, ignored, canvas, guides, framing: &framing, prior, settings: &self.settings })
    }

    pub fn solve(&self, run: Run) -> Result<HalfwayField> {
        let guides = self.guides(run)?;
        let (prior, run) = self.prior_first(&guides, run)?;
        let field =
            self.with_input(&guides, prior.as_ref(), run, |input| solve::solve(run.gpu(), input, run.progress))?;
        Ok(HalfwayField { by_meaning: prior.is_some() && self.flow.is_none(), ..field })
    }
}

#[derive(Hash)]
pub struct Field<'a> {
    pub solved_from: Keyed<Match<'a>>,
    /// In place of a solve, if they have this layer's.
    pub given: Option<Arc<GivenFields>>,
}

impl Stage for Field<'_> {
    type Output = HalfwayField;

    fn make(&self, run: Run) -> Result<HalfwayField> {
        match self
            .given
            .as_ref()
            .and_then(|given| Some((given.of(self.solved_from.pictures[0].layer)?, given.by_meaning)))
        {
            Some((grid, by_meaning)) => Ok(HalfwayField { by_meaning, ..HalfwayField::new(run.gpu(), grid.clone())? }),
            None => self.solved_from.solve(run),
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
pub struct Paths<'a> {
    pub field: Keyed<Field<'a>>,
    pub kind: settings::Paths,
}

impl<'a> Paths<'a> {
    pub fn solved_from(&self) -> &Keyed<Match<'a>> {
        &self.field.solved_from
    }
}

impl Stage for Paths<'_> {
    type Output = MotionPaths;

    fn make(&self, run: Run) -> Result<MotionPaths> {
        MotionPaths::new(run.gpu(), &*self.field.get(run.part(0.0..0.95))?, self.kind, run.progress.part(0.95..1.0))
    }

    fn bytes(paths: &MotionPaths) -> usize {
        paths.bytes()
    }
}
