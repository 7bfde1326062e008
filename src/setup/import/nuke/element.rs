//! The layers, shapes and strokes of a Roto or a SplineWarp, in whichever syntax they were written.

use std::rc::Rc;

use super::script::{Item, Result};
use crate::guide::MOST_POINTS;
use crate::setup::import::channel::KeyedChannel;
use crate::setup::import::figure::{Form, ImportedFigure, Place, Transform};
use crate::setup::import::notes::Remarks;

pub const DEEPEST_LAYER: usize = 32;
/// Among a curve's flags.
const OPEN: u32 = 32;

pub type Attributes<'a> = Vec<(&'a str, KeyedChannel)>;

pub fn attribute<'a>(attributes: &'a Attributes, name: &str) -> Option<&'a KeyedChannel> {
    attributes.iter().find(|(own, _)| *own == name).map(|(_, channel)| channel)
}

/// A transform's matrix in the plane, from its 4×4 one. Entries that are missing are the identity's.
pub fn plane_matrix(entries: &[KeyedChannel]) -> [KeyedChannel; 9] {
    [0, 1, 3, 4, 5, 7, 12, 13, 15].map(|index| entries.get(index).cloned().unwrap_or(f64::from(index % 5 == 0).into()))
}

pub struct Point<'a> {
    pub place: Place,
    pub attributes: Attributes<'a>,
}

pub struct Spline<'a> {
    /// Where it stands in the script.
    pub item: Item<'a>,
    pub is_bezier: bool,
    pub flags: f64,
    pub points: Vec<Point<'a>>,
    /// Each from its own in `points`.
    pub feather: Vec<Point<'a>>,
}

impl<'a> Spline<'a> {
    fn is_feathered(&self) -> bool {
        let (first, step) = if self.is_bezier { (1, 3) } else { (0, 1) };
        self.feather.iter().skip(first).step_by(step).flat_map(|point| &point.place).any(|axis| !axis.is_always(0.0))
    }

    fn form(&self) -> Result<'a, Form> {
        let tension = |point: &Point| attribute(&point.attributes, "t").cloned().unwrap_or(1.0.into());
        match self.points.as_chunks::<3>() {
            _ if self.points.len() > 3 * MOST_POINTS => {
                Err(self.item.fault(format!("a shape has more points than the limit of {MOST_POINTS}")))
            }
            _ if !self.is_bezier => {
                Ok(Form::BSpline(self.points.iter().map(|point| (point.place.clone(), tension(point))).collect()))
            }
            (vertices, []) => {
                Ok(Form::Bezier(vertices.iter().map(|three| three.each_ref().map(|own| own.place.clone())).collect()))
            }
            _ => Err(self.item.fault("a Bézier's points do not each have two tangents")),
        }
    }
}

pub enum ElementContent<'a> {
    Layer(Vec<Element<'a>>),
    Shape(Spline<'a>),
    Stroke,
}

pub struct Element<'a> {
    pub name: &'a str,
    pub transform: Transform,
    pub attributes: Attributes<'a>,
    pub content: ElementContent<'a>,
}

/// A shape, and what a SplineWarp says of it.
pub struct NukeShape {
    pub figure: ImportedFigure,
    pub is_on_b: bool,
}

impl<'a> Element<'a> {
    /// Adds its shapes to `found`. `outer` are the transforms of the layers around it.
    pub fn gather(self, outer: &[Rc<Transform>], found: &mut Vec<NukeShape>, notes: &mut Remarks) -> Result<'a, ()> {
        let Self { name, transform, attributes, content } = self;
        let differs = |id: &str, usual: f64| attribute(&attributes, id).is_some_and(|own| !own.is_always(usual));
        let is = |id: &str, value: f64| attribute(&attributes, id).is_some_and(|own| own.is_always(value));
        let transforms = [&[Rc::new(transform)], outer].concat();
        let omission = match &content {
            ElementContent::Stroke => Some("paint strokes left out"),
            _ if is("vis", 0.0) => Some("left out, since they are hidden"),
            ElementContent::Shape(spline) if spline.points.is_empty() => Some("left out, with no points"),
            _ => None,
        };
        if let Some(remark) = omission {
            notes.add(remark, name);
            return Ok(());
        }
        let spline = match content {
            ElementContent::Stroke => None,
            ElementContent::Shape(spline) => Some(spline),
            ElementContent::Layer(children) => {
                children.into_iter().try_for_each(|child| child.gather(&transforms, found, notes)).map(|()| None)?
            }
        };
        let has_tension = |point: &Point| {
            let [tension, repeats] = ["t", "rp"].map(|id| attribute(&point.attributes, id));
            tension.is_some_and(|own| !own.is_always(1.0)) || repeats.is_some_and(|own| own.at(0.0) > 1.0)
        };
        let remarks = [
            (
                differs("fx", 0.0) || differs("fy", 0.0) || spline.as_ref().is_some_and(Spline::is_feathered),
                "feather left out",
            ),
            (differs("opc", 1.0), "opacity left out"),
            (differs("inv", 0.0), "not inverted, as they were in Nuke"),
            (differs("bm", 0.0), "blending modes left out"),
            (differs("ltt", 0.0) || differs("vis", 1.0), "there on every frame, whatever their lifetimes"),
            (
                spline.as_ref().is_some_and(|spline| !spline.is_bezier && spline.points.iter().any(has_tension)),
                "the tension of B-spline points may differ from Nuke's",
            ),
        ];
        remarks.iter().filter(|(holds, _)| *holds).for_each(|(_, remark)| notes.add(remark, name));
        if let Some(spline) = spline {
            let (name, prefix) = (name.to_owned(), String::new());
            let mut figure = ImportedFigure { name, prefix, form: spline.form()?, is_closed: false, transforms };
            figure.is_closed = spline.flags as u32 & OPEN == 0 && !figure.is_point();
            found.push(NukeShape { figure, is_on_b: is("ab", 2.0) });
        }
        Ok(())
    }
}
