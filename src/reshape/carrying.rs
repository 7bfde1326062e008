//! A picture's landmarks, as the consensus of those that the automatic match carries onto it from several examples.

use std::path::Path;

use glam::{DVec2, UVec2};

use super::examples::{ScoredFace, ScoredFaces};
use super::{Request, face, settling};
use crate::error::{Error, Result};
use crate::morph::{Engine, Morph, Source, fitted};
use crate::picture::{Canvas, PixelPoint, Placement, file};
use crate::progress::Progress;
use crate::settings::{Fit, Settings};

/// The examples that find the face in the whole picture, and those that then place its landmarks from close up.
const FINDERS: usize = 3;
const PLACERS: usize = 12;
const SIDE: u32 = 512;
/// A close-up reaches this many of the face's radii from its centre, and so shows the whole head.
const CLOSE_UP: f64 = 2.8;
/// A face whose centre or radius was misjudged by this share of the radius is looked for again, a few times.
const MISJUDGED: f64 = 0.3;
const MOST_SEARCHES: usize = 3;
/// How far the examples may lie from their consensus, as a share of the face's radius, before a warning.
const DISAGREEMENT: f64 = 0.06;
/// In that share too: votes that are this close count as in a mean, and further ones as in a median.
const AGREEMENT: f64 = 0.01;

fn canvas() -> Canvas {
    Canvas::square_pixels(UVec2::splat(SIDE))
}

/// Where a picture lies when the canvas shows this face, which is in square units.
fn close_up(face: &[DVec2], pixel_aspect: f64) -> Placement {
    let (aspect, middle) = (DVec2::new(pixel_aspect, 1.0), f64::from(SIDE) / 2.0);
    let scale = aspect * middle / (CLOSE_UP * face::radius(face).max(1.0));
    Placement { corner: middle - (face::center(face) / aspect + 0.5) * scale, scale }
}

/// The geometric median, by Weiszfeld's iteration.
fn median(votes: &[DVec2], agreement: f64) -> DVec2 {
    (0..30).fold(face::center(votes), |median, _| {
        let weight = |vote: &DVec2| vote.distance(median).hypot(agreement).recip();
        votes.iter().map(|vote| vote * weight(vote)).sum::<DVec2>() / votes.iter().map(weight).sum::<f64>()
    })
}

/// The landmarks that most of the `faces` agree on, and the middle one's distance from them as a share of their radius.
pub fn consensus(faces: &[Vec<DVec2>]) -> (Vec<DVec2>, f64) {
    let agreement = AGREEMENT * faces.iter().map(|face| face::radius(face)).fold(f64::INFINITY, f64::min).max(1.0);
    let agreed = |index: usize| median(&faces.iter().map(|face| face[index]).collect::<Vec<DVec2>>(), agreement);
    let agreed: Vec<DVec2> = (0..faces[0].len()).map(agreed).collect();
    let miss = |face: &Vec<DVec2>| face.iter().zip(&agreed).map(|(own, agreed)| own.distance(*agreed)).sum::<f64>();
    let mut misses: Vec<f64> = faces.iter().map(miss).collect();
    misses.sort_by(f64::total_cmp);
    let disagreement = misses[misses.len() / 2] / agreed.len() as f64 / face::radius(&agreed);
    (agreed, disagreement)
}

struct FaceMatcher<'a> {
    engine: &'a Engine,
    request: &'a Request<'a>,
    /// With their pictures, the most typical first.
    examples: Vec<(&'a ScoredFace, &'a Path)>,
}

impl FaceMatcher<'_> {
    /// The votes of the first `count` examples, with the picture at this place on the canvas.
    fn carry(&self, count: usize, placement: Placement, progress: Progress) -> Result<Vec<Vec<DVec2>>> {
        let Settings { meaning, quality, input_encoding, .. } = *self.request.settings;
        let (picture, count) = (self.request.picture.placed(placement), count.min(self.examples.len()));
        let carry = |(index, (example, path)): (usize, &(&ScoredFace, &Path))| {
            let progress = progress.nth(index, count);
            progress.report(0.0)?;
            let still = file::read(path)?;
            let source = Source::new(still.picture.view(), Some(close_up(&example.face, 1.0)));
            let mut morph = Morph::on_canvas(canvas(), [source, picture.clone()]);
            morph.settings = Settings { meaning, quality, input_encoding, keep_bars: false, ..Settings::default() };
            let places: Vec<[f64; 2]> = example.face.iter().map(DVec2::to_array).collect();
            let found = self.engine.correspond(&morph, &places, progress)?;
            Ok(found.into_iter().map(|[x, y]| DVec2::new(x * self.request.pixel_aspect, y)).collect())
        };
        self.examples[..count].iter().enumerate().map(carry).collect()
    }

    /// A placement that shows the face about as large as the examples' are shown.
    fn find(&self, progress: Progress) -> Result<Placement> {
        let (size, aspect) = (self.request.picture.size(), self.request.pixel_aspect);
        let whole = fitted(size, Canvas { pixel_aspect: aspect.recip(), ..canvas() }, Fit::Inside);
        let mut placement = whole;
        for search in 0..MOST_SEARCHES {
            let (face, _) = consensus(&self.carry(FINDERS, placement, progress.nth(search, MOST_SEARCHES))?);
            let before = std::mem::replace(&mut placement, close_up(&face, aspect));
            let center = PixelPoint(face::center(&face) / DVec2::new(aspect, 1.0));
            let shift =
                before.to_canvas(center).0.distance(placement.to_canvas(center).0) * 2.0 * CLOSE_UP / f64::from(SIDE);
            if shift.max((placement.scale.y / before.scale.y).ln().abs()) < MISJUDGED {
                break;
            }
        }
        Ok(placement)
    }
}

/// In square units.
pub fn landmarks(
    engine: &Engine,
    request: &Request,
    examples: &ScoredFaces,
    warnings: &mut Vec<String>,
    progress: Progress,
) -> Result<Vec<DVec2>> {
    let mut pictured: Vec<(&ScoredFace, &Path)> =
        examples.all.iter().filter_map(|example| Some((example, example.picture.as_deref()?))).collect();
    if pictured.len() < FINDERS {
        let cause = format!("finding the picture's landmarks needs the pictures of {FINDERS} examples");
        return Err(Error::file(request.examples, format!("{cause}, and it has {}", pictured.len())));
    }
    let unlikeness = |example: &ScoredFace| face::unlikeness(&example.face, &examples.mean);
    pictured.sort_by(|a, b| unlikeness(a.0).total_cmp(&unlikeness(b.0)));
    let matcher = FaceMatcher { engine, request, examples: pictured };
    let placement = matcher.find(progress.part(0.0..0.4))?;
    let votes = matcher.carry(PLACERS, placement, progress.part(0.4..1.0))?;
    let (face, disagreement) = consensus(&votes);
    if disagreement > DISAGREEMENT {
        warnings.push(format!(
            "the examples disagree on where the picture's features are, by {:.0}% of the face's radius: \
             check the result, or give the picture's landmarks",
            100.0 * disagreement
        ));
    }
    Ok(settling::settled(face, &votes, &examples.all.iter().map(|example| &example.face[..]).collect::<Vec<_>>()))
}
