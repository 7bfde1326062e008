//! Shapes and tracks that artists have made in other programs. docs/reference/import.md says what becomes of each.

mod after_effects;
mod channel;
mod figure;
mod fit;
mod notes;
mod nuke;
mod pairing;
mod shapes;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::rc::Rc;

use glam::{DVec2, UVec2};

use self::figure::{ImportedFigure, Transform, still};
use self::notes::Remarks;
use self::shapes::PlannedShape;
use super::Keys;
use crate::error::{Error, Result};
use crate::guide::{GuidePair, MOST_POINTS, Shape, Side};
use crate::settings::ShapeKind;

/// What was made on one picture. A SplineWarp in it speaks for both.
#[derive(Clone, Copy)]
pub struct ImportedWork<'a> {
    /// A Nuke script, some of its nodes, or After Effects keyframe data.
    pub text: &'a str,
    /// What errors call it.
    pub name: &'a Path,
    /// The one node of a Nuke script to read, in place of all.
    pub node: Option<&'a str>,
}

#[derive(Clone, Copy)]
pub struct Options {
    /// In pixels. Where one is not known, the text must say it.
    pub sizes: GuidePair<Option<UVec2>>,
    /// What a Roto's closed shapes become. Without it, curves if there are two sources, and else regions to ignore.
    /// Barriers are made of its open shapes too.
    pub closed: Option<ShapeKind>,
    /// The frame that After Effects calls 0.
    pub first_frame: f64,
}

pub struct Imported {
    /// In each picture's own pixels.
    pub shapes: Vec<Shape<Keys<DVec2>>>,
    /// What was left out or decided, a line each.
    pub notes: Vec<String>,
}

impl Imported {
    /// Such as "2 points, 1 curve, with keys from frame 1 to 48".
    pub fn summary(&self) -> String {
        let noun_of = |kind| match kind {
            ShapeKind::Point => "point",
            ShapeKind::Curve => "curve",
            ShapeKind::Barrier => "barrier",
            _ => "region",
        };
        let counted = |noun: &str| {
            let count = self.shapes.iter().filter(|shape| noun_of(shape.style.kind) == noun).count();
            (count > 0).then(|| format!("{count} {noun}{}", if count > 1 { "s" } else { "" }))
        };
        let counts: Vec<String> = ["point", "curve", "region", "barrier"].into_iter().filter_map(counted).collect();
        let span =
            super::shapes_span(&self.shapes).map(|[first, last]| format!(", with keys from frame {first} to {last}"));
        counts.join(", ") + &span.unwrap_or_default()
    }
}

/// What a text holds, in its program's coordinates.
#[derive(Default)]
struct Work {
    /// Those that lie on one picture.
    figures: Vec<ImportedFigure>,
    pairs: Vec<GuidePair<ImportedFigure>>,
    /// Of the picture, if the text leaves no doubt of it.
    size: Option<UVec2>,
    counts_from_bottom: bool,
}

impl Work {
    fn read(source: ImportedWork, options: Options, notes: &mut Remarks) -> std::result::Result<Self, String> {
        let mut own = Remarks::default();
        let text = source.text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let work = match (after_effects::is_keyframe_data(&text), source.node) {
            (true, None) => after_effects::read(&text, options.first_frame, &mut own)?,
            (true, Some(_)) => return Err("it is After Effects keyframe data, which has no nodes".to_owned()),
            (false, node) => nuke::read(&text, node, &mut own)?,
        };
        match work.figures.len() + work.pairs.len() {
            0 => return Err([vec!["it has no shape or track to import".to_owned()], own.lines()].concat().join("; ")),
            count if count > MOST_POINTS => return Err(format!("it has more shapes than the limit of {MOST_POINTS}")),
            _ => notes.extend(own, ""),
        }
        Ok(work)
    }

    /// From its coordinates, in which pixels have their centres on halves, to those of a picture of this size.
    fn to_pixels(&self, size: Option<UVec2>, notes: &mut Remarks) -> Option<Rc<Transform>> {
        let text = |size: UVec2| format!("{}×{}", size.x, size.y);
        match (size, self.size) {
            (Some(given), Some(own)) if given != own => {
                notes.add("places are not scaled, but were made for another size", &text(own));
            }
            (None, Some(own)) if self.counts_from_bottom => notes.add("the picture's size is the script's", &text(own)),
            _ => {}
        }
        let (up, height) = if self.counts_from_bottom { (-1.0, size.or(self.size)?.y) } else { (1.0, 0) };
        let (scale, shift) = (DVec2::new(1.0, up), DVec2::new(0.0, height.into()) - 0.5);
        Some(Rc::new(Transform { scale: still(scale), shift: still(shift), ..Transform::default() }))
    }
}

/// The shapes of one source, or of one for each picture.
pub fn import(sources: GuidePair<Option<ImportedWork>>, options: Options) -> Result<Imported> {
    let (mut notes, mut plans, mut lone) =
        (Remarks::default(), Vec::new(), GuidePair::<Vec<ImportedFigure>>::default());
    for (side, source) in Side::BOTH.into_iter().filter_map(|side| Some((side, sources[side]?))) {
        let mut work = Work::read(source, options, &mut notes).map_err(|cause| Error::file(source.name, cause))?;
        let (figures, pairs) = (std::mem::take(&mut work.figures), std::mem::take(&mut work.pairs));
        let mut placed = |side: Side, mut figure: ImportedFigure| {
            let unknown = "Nuke counts from the bottom of the picture, whose size it does not tell: give the size";
            let to_pixels = work.to_pixels(options.sizes[side], &mut notes);
            figure.transforms.push(to_pixels.ok_or_else(|| Error::file(source.name, unknown))?);
            Ok::<ImportedFigure, Error>(figure)
        };
        for GuidePair { from, to } in pairs {
            plans.push(PlannedShape::pair(GuidePair { from: placed(Side::From, from)?, to: placed(Side::To, to)? }));
        }
        lone[side] = figures.into_iter().map(|figure| placed(side, figure)).collect::<Result<_>>()?;
    }
    let has_both = !lone.from.is_empty() && !lone.to.is_empty();
    let closed = options.closed.unwrap_or(if has_both { ShapeKind::Curve } else { ShapeKind::Ignore });
    for side in Side::BOTH {
        let stays_alone = |figure: &mut ImportedFigure| !has_both || PlannedShape::lies_alone(figure, closed);
        plans.extend(lone[side].extract_if(.., stays_alone).map(|figure| PlannedShape::lone(side, figure, closed)));
    }
    plans.extend(pairing::paired(lone, &mut notes).into_iter().map(PlannedShape::pair));
    let across = |side: Side, place: DVec2| match options.sizes[side].zip(options.sizes[side.other()]) {
        Some((own, other)) if own != other => (place + 0.5) * own.as_dvec2() / other.as_dvec2() - 0.5,
        _ => place,
    };
    let first = sources.from.or(sources.to).ok_or_else(|| Error::Invalid("there is nothing to import".to_owned()))?;
    let shapes = shapes::shapes(&plans, across, &mut notes).map_err(|error| Error::file(first.name, error))?;
    match shapes.is_empty() {
        true => Err(Error::file(first.name, format!("nothing could be imported; {}", notes.lines().join("; ")))),
        false => Ok(Imported { shapes, notes: notes.lines() }),
    }
}
