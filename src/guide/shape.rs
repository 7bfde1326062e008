//! A point, curve, mesh or region, as its control points.

use super::{GuidePair, Side};
use crate::error::{Error, Result};
use crate::settings::{Layer, ShapeKind, Style};

#[derive(Clone, Debug, PartialEq)]
pub struct Shape<P> {
    pub style: Style,
    /// A region or a barrier has places in one picture. Any other shape has them in both, and they correspond in order if its
    /// style is `paired`.
    pub places: GuidePair<Vec<P>>,
}

pub const MOST_POINTS: usize = 10_000;
/// Each of these starts a run of samples, and may need a search for edges.
const MOST_POINTS_ON_LINES: usize = 2_000;
const MOST_REGIONS: usize = 100;
/// Each of these runs a part of the network that cuts out subjects.
const MOST_CLICKS: usize = 100;

/// Refuses more than a morph can be made from in reasonable time and memory.
pub fn check_count<P>(shapes: &[Shape<P>]) -> Result<()> {
    let among = |picked: fn(&Style) -> bool| shapes.iter().filter(move |shape| picked(&shape.style));
    let points = |picked| among(picked).map(Shape::control_count).sum::<usize>();
    let counts = [
        (points(|_| true), MOST_POINTS, "control points"),
        (points(Style::is_line), MOST_POINTS_ON_LINES, "control points on curves and regions"),
        (among(|style| style.kind.is_region()).count(), MOST_REGIONS, "regions"),
        (points(|style| style.kind.is_click()), MOST_CLICKS, "places that mend the subject"),
    ];
    let passed = counts.into_iter().find(|(count, most, _)| count > most);
    passed.map_or(Ok(()), |(count, most, noun)| {
        Err(Error::Invalid(format!("there are {count} {noun}, and the limit is {most}")))
    })
}

impl<P> Shape<P> {
    /// With no points, unless it `is_kept`.
    pub fn emptied_unless(self, is_kept: bool) -> Self {
        if is_kept { self } else { Self { places: GuidePair::from_fn(|_| Vec::new()), ..self } }
    }

    pub fn point(pair: GuidePair<P>) -> Self {
        Self { style: Style::default(), places: pair.map(|place| vec![place]) }
    }

    /// A line with too few points to enclose anything is allowed, since that is how each one starts.
    /// A curve whose sides have different numbers of points is not `paired`, whatever its style says.
    pub fn new(mut style: Style, places: GuidePair<Vec<P>>) -> Result<Self> {
        let (from, to, columns) = (places.from.len(), places.to.len(), style.columns());
        let is_uneven_curve = style.kind == ShapeKind::Curve && from != to && from.min(to) > 1;
        style.paired = style.kind != ShapeKind::Curve || (style.paired && !is_uneven_curve);
        let fault = match style.kind {
            _ if from + to == 0 => "it has no points".to_owned(),
            ShapeKind::Matte if style.layer == Layer::Background => "a matte needs a layer from 1 to 4".to_owned(),
            kind if kind.is_region() && from > 0 && to > 0 => {
                "a region lies on one picture: give it points in from or in to, and draw a second for the other"
                    .to_owned()
            }
            kind if kind.is_click() && from > 0 && to > 0 => {
                "its places lie on one picture: give them in from or in to, and add a second for the other".to_owned()
            }
            ShapeKind::Barrier if from > 0 && to > 0 => "a barrier stays still: give it points in from only".to_owned(),
            kind if kind.has_pairs() && from != to && !is_uneven_curve => {
                format!("it has {from} points in from but {to} in to")
            }
            ShapeKind::Grid if from % columns != 0 || from < 2 * columns => {
                format!("{from} points do not make two or more rows of {columns} columns")
            }
            _ => return Ok(Self { style, places }),
        };
        Err(Error::Invalid(fault))
    }

    /// Of the picture in which it has more.
    pub fn control_count(&self) -> usize {
        self.places.from.len().max(self.places.to.len())
    }

    /// The pictures in which it has places.
    pub fn sides(&self) -> impl Iterator<Item = Side> {
        Side::BOTH.into_iter().filter(|side| !self.places[*side].is_empty())
    }

    pub fn map<Q>(&self, mut convert: impl FnMut(Side, &P) -> Q) -> Shape<Q> {
        let places = GuidePair::from_fn(|side| self.places[side].iter().map(|place| convert(side, place)).collect());
        Shape { style: self.style.clone(), places }
    }
}

impl<P: Copy> Shape<P> {
    /// For points and meshes.
    pub fn pairs(&self) -> impl Iterator<Item = GuidePair<P>> {
        self.places.from.iter().zip(&self.places.to).map(|(from, to)| GuidePair { from: *from, to: *to })
    }
}
