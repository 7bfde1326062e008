//! What a moving subject hides, taken from the frames that show it.
//!
//! Each anchor's set borrows from the anchors beside it, and is patched where none shows it. The frames between take
//! both anchors' sets along with the camera, so a patch stays where it is and does not boil.

use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use super::mattes::{AnchorFrame, Between};
use super::ride::Ride;
use super::{Shot, carry};
use crate::error::Result;
use crate::gpu::Image;
use crate::guide::{GuidePair, Side};
use crate::morph::cache::Key;
use crate::morph::nearby_sets::NearbySets;
use crate::morph::plan::{Decision, LayerId};
use crate::morph::stage::{Keyed, Run, Stage};
use crate::picture::{Conform, Encoding};
use crate::progress::Progress;
use crate::settings::Settings;
use crate::solve::VectorGrid;
use crate::subject::lending::{Lender, LendingFrame};
use crate::subject::set;

/// An anchor's pictures and mattes. They are known by their key, and fetched only if they are needed.
struct InputsAt<'a>(&'a Shot<'a>, Rc<AnchorFrame>);

impl InputsAt<'_> {
    fn frame(&self) -> Result<(LendingFrame, Conform)> {
        self.0.decided_stages(self.1.frame, Some(&self.1.decision), |stages| {
            let (sets, run) = (stages.clean_sets()?.expect("an anchor has a subject"), stages.run(Progress::none()));
            let ([pictures, mattes], conform) = (sets.inputs(run)?, sets.plates[0].conform);
            Ok((LendingFrame::new(run.gpu(), pictures, mattes.each_ref(), conform.canvas)?, conform))
        })
    }
}

impl Hash for InputsAt<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.1.sets.hash(state);
    }
}

/// How the set of each picture travels from an anchor to another frame.
fn rides<'a>(shot: &'a Shot<'a>, anchor: &AnchorFrame, frame: f64) -> Result<GuidePair<Keyed<Ride<'a>>>> {
    GuidePair::try_from_fn(|side| {
        let set = anchor.cover_of(LayerId::BACKGROUND, side);
        Ride::new(shot, [anchor.frame, frame], side, LayerId::BACKGROUND, Some(set)).map(Keyed::new)
    })
}

#[derive(Hash)]
struct AnchorSets<'a> {
    own: InputsAt<'a>,
    lenders: Vec<(InputsAt<'a>, GuidePair<Keyed<Ride<'a>>>)>,
}

impl<'a> AnchorSets<'a> {
    fn new(shot: &'a Shot<'a>, own: &Rc<AnchorFrame>, settings: &Settings, progress: Progress) -> Result<Keyed<Self>> {
        let mut lenders = Vec::new();
        for (index, frame) in shot.neighbours(own.frame, settings)?.into_iter().flatten().enumerate() {
            if let Some(lender) = shot.anchor(frame, progress.nth(index, 2))? {
                lenders.push((InputsAt(shot, lender), rides(shot, own, frame)?));
            }
        }
        Ok(Keyed::new(Self { own: InputsAt(shot, own.clone()), lenders }))
    }
}

impl Stage for AnchorSets<'_> {
    type Output = ([Image; 2], Encoding);

    fn make(&self, run: Run) -> Result<Self::Output> {
        let ((own, Conform { canvas, encoding, .. }), gpu) = (self.own.frame()?, run.gpu());
        let frames =
            self.lenders.iter().map(|(inputs, _)| Ok(inputs.frame()?.0)).collect::<Result<Vec<LendingFrame>>>()?;
        let still = VectorGrid::at_rest(canvas.extent());
        let [from, to] = Side::BOTH.map(|side| -> Result<[Image; 2]> {
            let ways = self.lenders.iter().map(|(_, rides)| rides[side].get(run.part(0.0..0.5).nth(side as usize, 2)));
            let ways = ways.collect::<Result<Vec<_>>>()?;
            let lenders = [0, 1].map(|index| match self.lenders.get(index).filter(|own| !own.1[side].is_still()) {
                Some(_) => Lender { frame: &frames[index], way: &ways[index], weight: 1.0 },
                None => Lender { frame: &own, way: &still, weight: 0.0 },
            });
            Ok([own.filled(gpu, side, lenders)?, own.still_hidden(gpu, side, lenders)?])
        });
        let ([from, from_rest], [to, to_rest]) = (from?, to?);
        let sets =
            set::clean(gpu, ([&from, &to], encoding), [&from_rest, &to_rest], canvas, run.progress.part(0.5..1.0))?;
        Ok((sets, encoding))
    }

    fn bytes((sets, _): &Self::Output) -> usize {
        2 * sets[0].bytes()
    }
}

impl Shot<'_> {
    /// None for a subject that has no set.
    pub(crate) fn sets_at(
        &self,
        frame: f64,
        subject: Option<&Between>,
        settings: &Settings,
        progress: Progress,
    ) -> Result<Option<Arc<NearbySets>>> {
        let Some(Between { anchors, share, decision: Decision::Found(_) | Decision::Layers }) = subject else {
            return Ok(None);
        };
        let [earlier, later] = [0, 1].map(|end| {
            let (anchor, run) = (&anchors[end], Run::new(self.engine, progress.nth(end, 2)));
            let (stage, rides) =
                (AnchorSets::new(self, anchor, settings, run.progress.part(0.0..0.6))?, rides(self, anchor, frame)?);
            let (sets, encoding) = (*stage.get(run.part(0.6..1.0))?).clone();
            let [from, to] =
                Side::BOTH.map(|side| rides[side].get(run.part(1.0..1.0)).map(|own| carry::reversed(&own)));
            Result::Ok((Key::new((&stage, &rides)), encoding, (LendingFrame::without_subjects(sets), [from?, to?])))
        });
        let ((first_key, encoding, earlier), (second_key, _, later)) = (earlier?, later?);
        let (key, canvas) = (Key::new((first_key, second_key, share.to_bits())), self.known_digest(frame)?.canvas);
        Ok(Some(Arc::new(NearbySets { key, canvas, encoding, anchors: [earlier, later], share: *share })))
    }
}
