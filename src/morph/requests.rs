//! What a program asks of an engine about one morph.

use glam::UVec2;

use super::engine::Engine;
use super::job::Morph;
use super::plan::Verdict;
use super::stage::PlateLoader;
use super::stages::{Search, Stages};
use crate::error::{Error, Result};
use crate::picture::{DomainPoint, Picture, PixelPoint};
use crate::progress::Progress;
use crate::settings::Settings;

impl Engine {
    /// Renders one frame. `output` has the morph's size, and any format.
    pub fn render(&self, morph: &Morph, output: &mut Picture<&mut [u8]>, progress: Progress) -> Result<()> {
        let (wanted, given) = (morph.canvas.size, output.size());
        if wanted != given {
            let sizes = format!("{}×{}, but the morph is {}×{}", given.x, given.y, wanted.x, wanted.y);
            return Err(Error::Invalid(format!("the output is {sizes}")));
        }
        self.with_frame(morph, None, progress, |stages, progress| stages.render(UVec2::ZERO, output, progress))
    }

    /// Where these places in the first picture lie in the second, each in its picture's own pixels.
    pub fn correspond(&self, morph: &Morph, places: &[[f64; 2]], progress: Progress) -> Result<Vec<[f64; 2]>> {
        let carrier = |stages: &Stages, progress: Progress| -> Result<Box<dyn Fn(DomainPoint) -> DomainPoint>> {
            if morph.settings.is_one_picture() {
                let Settings { reach, pin, .. } = morph.settings;
                let whole = Settings { alpha: 1.0, reach, pin, ..Settings::default() };
                let deformation = stages.deformation(&whole, progress)?;
                return Ok(Box::new(move |place| DomainPoint(deformation.place_of(place.0))));
            }
            if matches!(stages.verdict(), Some(Verdict::Several { .. })) && morph.settings.solo_layer().is_none() {
                stages.solve_layers(progress)?;
                let survey = stages.survey()?;
                return Ok(Box::new(move |place| survey.feature_at(place, 0.0).map_or(place, |(ends, _)| ends.to)));
            }
            let paths = stages.paths(progress)?;
            Ok(Box::new(move |place| paths.grids.ends(place, 0.0).to))
        };
        let carrier = self.with_match(morph, progress, carrier)?;
        let ([from, to], canvas) = (morph.placements(), morph.canvas);
        let carry = |place: &[f64; 2]| {
            let end = carrier(canvas.to_domain(from.to_canvas(PixelPoint((*place).into()))));
            to.to_pixels(canvas.to_canvas(end)).0.to_array()
        };
        Ok(places.iter().map(carry).collect())
    }

    /// The loader is for pictures that are not in main memory. `work` gets the progress that the plan has left.
    pub(super) fn with_planned<T>(
        &self,
        (morph, loader): (&Morph, Option<PlateLoader>),
        search: Search,
        progress: Progress,
        mut work: impl FnMut(&Stages, Progress) -> Result<T>,
    ) -> Result<T> {
        let share = if morph.settings.insists_on_subject() || morph.settings.may_choose_subject() { 0.4 } else { 0.0 };
        self.making_room(|| {
            work(&Stages::new(morph, search, (self, loader), progress.part(0.0..share))?, progress.part(share..1.0))
        })
    }

    /// For work that needs the match, whatever the frame shows.
    pub(crate) fn with_match<T>(
        &self,
        morph: &Morph,
        progress: Progress,
        work: impl FnMut(&Stages, Progress) -> Result<T>,
    ) -> Result<T> {
        self.with_planned((morph, None), Search::Always, progress, work)
    }

    /// For drawing the morph's frame.
    pub(crate) fn with_frame<T>(
        &self,
        morph: &Morph,
        loader: Option<PlateLoader>,
        progress: Progress,
        work: impl FnMut(&Stages, Progress) -> Result<T>,
    ) -> Result<T> {
        self.with_planned((morph, loader), Search::IfShown, progress, work)
    }

    /// For a look at the pictures, or at what is cached. No subject is looked for.
    pub(crate) fn with_stages<T>(
        &self,
        morph: &Morph,
        loader: Option<PlateLoader>,
        mut work: impl FnMut(&Stages) -> Result<T>,
    ) -> Result<T> {
        self.with_planned((morph, loader), Search::Never, Progress::none(), |stages, _| work(stages))
    }
}
