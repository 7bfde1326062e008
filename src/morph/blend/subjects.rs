//! A blend's subjects. Each is found, cut out and taken from its set as in a morph with the first picture.

use super::job::Blend;
use super::member::Member;
use crate::error::Result;
use crate::gpu::Image;
use crate::guide::Side;
use crate::morph::plan::{Decision, LayerId, MatteSource, Verdict};
use crate::morph::stage::{Run, Stage};
use crate::morph::stages::{CutOut, Finding, LayerMatte, LayerPicture};
use crate::settings::Subject;
use crate::subject::{self, Doubt};

/// The leading member with one of the others.
#[derive(Hash)]
struct Couple<'a> {
    members: [usize; 2],
    finding: Finding<'a>,
    decision: Option<Decision>,
}

/// The search for the subjects of two or more members.
#[derive(Hash)]
pub struct Casting<'a> {
    couples: Vec<Couple<'a>>,
    is_wanted: bool,
    /// Why it is not even tried.
    bar: Option<Doubt>,
}

pub struct Cast {
    /// For each couple. It is empty unless every one has a subject.
    mattes: Vec<MatteSource>,
    pub verdict: Verdict,
}

impl<'a> Casting<'a> {
    /// None if the controls ask for no subject. `of_input` has each input's index among the members.
    pub fn new(blend: &Blend, members: &[Member<'a>], of_input: &[usize], run: Run) -> Option<Self> {
        let (settings, is_wanted) = (&blend.settings, blend.settings.subject == Subject::On);
        if settings.subject == Subject::Off || members.len() < 2 {
            return None;
        }
        let input_of = |member: usize| of_input.iter().position(|own| *own == member);
        let mut order = Vec::from_iter(0..members.len());
        // The members of clips change their order from frame to frame, and their inputs do not.
        if blend.subjects.iter().any(|own| own.decision.is_some()) {
            order.sort_by_key(|member| input_of(*member));
        }
        let couple = |&other: &usize| {
            let pictures = [order[0], other].map(|member| members[member].picture.clone());
            Couple {
                members: [order[0], other],
                finding: Finding::between(pictures, settings.meaning, Some(run)),
                decision: input_of(other).and_then(|input| blend.subject_of(input)?.decision.clone()),
            }
        };
        let bar = match blend.subjects.last().and_then(|own| own.decision.as_ref()) {
            _ if !is_wanted && !settings.may_choose_subject() => Some(Doubt::Method),
            Some(Decision::LeftAlone(doubt)) => Some(*doubt),
            _ => None,
        };
        Some(Self { couples: order[1..].iter().map(couple).collect(), is_wanted, bar })
    }

    /// One for each member, or none unless all have one.
    pub fn subjects(&self, cast: &Cast) -> Vec<Separated<'a>> {
        let separated = |index: usize, side: Side| {
            let Couple { members, finding: Finding { pictures, .. }, .. } = &self.couples[index];
            let plates = pictures.each_ref().map(|own| own.plate.clone());
            let matte = |side: Side| LayerMatte::unaided(&cast.mattes[index], side, plates.clone());
            let mattes = Side::BOTH.map(|side| Vec::from_iter(matte(side)));
            let picture = LayerPicture { layer: LayerId(1), matte: matte(side), ..pictures[side as usize].clone() };
            Separated { picture, mattes, side, members: *members }
        };
        let leading = (!cast.mattes.is_empty()).then(|| separated(0, Side::From));
        let others = (0..cast.mattes.len()).map(|index| separated(index, Side::To));
        let mut all: Vec<Separated> = leading.into_iter().chain(others).collect();
        all.sort_by_key(|own| own.members[own.side as usize]);
        all
    }
}

impl Couple<'_> {
    fn matte(&self, is_wanted: bool, run: Run) -> Result<std::result::Result<(MatteSource, Verdict), Doubt>> {
        let layers = match &self.decision {
            Some(Decision::Found(own)) => return Ok(Ok((MatteSource::Found(own.clone()), Verdict::Followed))),
            Some(Decision::LeftAlone(doubt)) => Err(*doubt),
            Some(_) if self.finding.has_alpha => return Ok(Ok((MatteSource::Alpha, Verdict::Alpha))),
            Some(_) => Err(Doubt::FlatClips),
            None => self.finding.subjects(is_wanted, run)?,
        };
        // Several in one picture count as one, since they could have other partners in each of the others.
        let joined =
            |layers: Vec<MatteSource>| match layers.iter().filter_map(MatteSource::silhouettes).collect::<Vec<_>>()[..]
            {
                [] => (MatteSource::Alpha, Verdict::Alpha),
                [one] => (MatteSource::Found(one.clone()), Verdict::Found),
                ref all => (
                    MatteSource::Found(Decision::joined(all, self.finding.pictures[0].canvas().extent())),
                    Verdict::Found,
                ),
            };
        Ok(layers.map(|(layers, _)| joined(layers)))
    }
}

impl Stage for Casting<'_> {
    type Output = Cast;

    fn make(&self, run: Run) -> Result<Cast> {
        let mut cast = Cast { mattes: Vec::new(), verdict: Verdict::Alpha };
        for (index, couple) in self.couples.iter().enumerate() {
            let search = || couple.matte(self.is_wanted, run.nth(index, self.couples.len()));
            let (matte, verdict) = match self.bar.map_or_else(search, |doubt| Ok(Err(doubt)))? {
                Ok(found) => found,
                Err(doubt) => return Ok(Cast { mattes: Vec::new(), verdict: Verdict::LeftAlone(doubt) }),
            };
            cast.mattes.push(matte);
            if cast.verdict == Verdict::Alpha || verdict == Verdict::Followed {
                cast.verdict = verdict;
            }
        }
        Ok(cast)
    }

    fn bytes(cast: &Cast) -> usize {
        cast.mattes.iter().filter_map(MatteSource::silhouettes).map(|own| 2 * own[0].bytes()).sum()
    }

    fn is_lasting(&self) -> bool {
        self.couples.iter().any(|own| own.decision.is_none())
    }
}

/// One member as its subject and its set.
pub struct Separated<'a> {
    pub picture: LayerPicture<'a>,
    /// Its set is cleaned with the help of the other of these `members`. It is the one on this `side`.
    pub members: [usize; 2],
    pub side: Side,
    pub mattes: [Vec<LayerMatte<'a>>; 2],
}

/// A subject's colours and its outline, as [`crate::render::Averaged`] takes them, and the softness of its edge.
#[derive(Hash)]
pub struct Averaging<'a>(pub LayerPicture<'a>);

impl Stage for Averaging<'_> {
    type Output = ([Image; 2], f32);

    fn make(&self, run: Run) -> Result<Self::Output> {
        let (cutout, matte) = (CutOut(self.0.clone()).make(run)?, LayerMatte::grey(self.0.matte.as_slice(), run)?);
        let distances = subject::distances::of_mattes(run.gpu(), [&matte; 2], 0.5, self.0.canvas())?;
        Ok((cutout.for_averaging(run.gpu(), &distances, self.0.canvas())?, cutout.softness))
    }

    fn bytes((images, _): &Self::Output) -> usize {
        2 * images[0].bytes()
    }
}
