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

/// The search for the subjects of two or more members.
#[derive(Hash)]
pub struct Casting<'a> {
    /// Of the first with each of the others.
    findings: Vec<Finding<'a>>,
    is_wanted: bool,
    /// Why it is not even tried.
    bar: Option<Doubt>,
}

pub struct Cast {
    /// For each finding. It is empty unless every one has a subject.
    mattes: Vec<MatteSource>,
    pub verdict: Verdict,
}

impl<'a> Casting<'a> {
    /// None if the controls ask for no subject.
    pub fn new(blend: &Blend, members: &[Member<'a>], run: Run) -> Option<Self> {
        let (settings, is_wanted) = (&blend.settings, blend.settings.subject == Subject::On);
        let finding = |own: &Member<'a>| {
            Finding::between([&members[0], own].map(|member| member.picture.clone()), settings.meaning, Some(run))
        };
        let bar = match () {
            _ if settings.subject == Subject::Off || members.len() < 2 => return None,
            _ if is_wanted => None,
            _ if !settings.may_choose_subject() => Some(Doubt::Method),
            _ => blend.is_of_clips.then_some(Doubt::BlendOfClips),
        };
        Some(Self { findings: members[1..].iter().map(finding).collect(), is_wanted, bar })
    }

    /// Empty unless all have one.
    pub fn subjects(&self, cast: &Cast) -> Vec<Separated<'a>> {
        let separated = |index: usize, side: Side| {
            let pictures = &self.findings[index].pictures;
            let plates = pictures.each_ref().map(|own| own.plate.clone());
            let matte = |side: Side| LayerMatte::unaided(&cast.mattes[index], side, plates.clone());
            let mattes = Side::BOTH.map(|side| Vec::from_iter(matte(side)));
            let picture = LayerPicture { layer: LayerId(1), matte: matte(side), ..pictures[side as usize].clone() };
            Separated { picture, mattes, side, partner: if side == Side::From { 1 } else { 0 } }
        };
        let first = (!cast.mattes.is_empty()).then(|| separated(0, Side::From));
        first.into_iter().chain((0..cast.mattes.len()).map(|index| separated(index, Side::To))).collect()
    }
}

impl Stage for Casting<'_> {
    type Output = Cast;

    fn make(&self, run: Run) -> Result<Cast> {
        let left_alone = |doubt: Doubt| Ok(Cast { mattes: Vec::new(), verdict: Verdict::LeftAlone(doubt) });
        let (mut mattes, mut verdict) = (Vec::new(), Verdict::Alpha);
        for (index, finding) in self.findings.iter().enumerate() {
            let search = || finding.subjects(self.is_wanted, run.nth(index, self.findings.len()));
            let layers = match self.bar.map_or_else(search, |doubt| Ok(Err(doubt)))? {
                Ok((layers, _)) => layers,
                Err(doubt) => return left_alone(doubt),
            };
            // Several in one picture count as one, since they could have other partners in each of the others.
            let found: Vec<_> = layers.iter().filter_map(MatteSource::silhouettes).collect();
            mattes.push(match found[..] {
                [] => MatteSource::Alpha,
                [one] => MatteSource::Found(one.clone()),
                _ => MatteSource::Found(Decision::joined(&found, finding.pictures[0].canvas().extent())),
            });
            verdict = if found.is_empty() { verdict } else { Verdict::Found };
        }
        Ok(Cast { mattes, verdict })
    }

    fn bytes(cast: &Cast) -> usize {
        cast.mattes.iter().filter_map(MatteSource::silhouettes).map(|own| 2 * own[0].bytes()).sum()
    }

    fn is_lasting(&self) -> bool {
        true
    }
}

/// One member as its subject and its set.
pub struct Separated<'a> {
    pub picture: LayerPicture<'a>,
    /// Its set is cleaned with the help of the member `partner`. These are both mattes, with its own on `side`.
    pub mattes: [Vec<LayerMatte<'a>>; 2],
    pub side: Side,
    pub partner: usize,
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
