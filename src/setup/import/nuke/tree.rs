//! The `curves` knob as Nuke 7 and later write it: nested lists, each named by its first word.

use super::animation::shape_channel;
use super::element::{Attributes, DEEPEST_LAYER, Element, ElementContent, Point, Spline, plane_matrix};
use super::script::{Item, Result};
use crate::setup::import::channel::KeyedChannel;
use crate::setup::import::figure::Transform;

/// The attributes that bear on where a shape is, and on what is lost with it.
const WANTED: [&str; 10] = ["vis", "opc", "inv", "bm", "ltt", "fx", "fy", "ab", "t", "rp"];
const ELEMENTS: [&str; 3] = ["layer", "curvegroup", "cubiccurve"];

/// The items of `{p …}`, or those of `{px frames …}` with the frames of all their keys.
fn keyed(list: Item<'_>) -> Result<'_, (Vec<f64>, impl Iterator<Item = Item<'_>>)> {
    let mut items = list.items().skip(1);
    let frames = if list.tag().ends_with('x') { items.next() } else { None };
    Ok((frames.into_iter().flat_map(Item::items).map(Item::number).collect::<Result<_>>()?, items))
}

fn attributes(owner: Item<'_>) -> Result<'_, Attributes<'_>> {
    let items: Vec<Item> = owner.child(&["a"]).into_iter().flat_map(Item::items).collect();
    let wanted = items.windows(2).filter(|pair| !pair[0].is_list && WANTED.contains(&pair[0].text));
    wanted.map(|pair| Ok((pair[0].text, shape_channel(pair[1], &[])?))).collect()
}

/// It lists the pivot, shift, rotation, scale and skew, each along three axes, and from the 20th place a matrix. It
/// stops where all the rest is as usual.
fn transform(owner: Item<'_>) -> Result<'_, Transform> {
    let Some(list) = owner.child(&["t", "tx"]) else { return Ok(Transform::default()) };
    let (frames, items) = keyed(list)?;
    let channels = items.take(35).map(|item| shape_channel(item, &frames)).collect::<Result<Vec<KeyedChannel>>>()?;
    let at = |index: usize, usual: f64| channels.get(index).cloned().unwrap_or(usual.into());
    let place = |index: usize, usual: f64| [at(index, usual), at(index + 1, usual)];
    Ok(Transform {
        pivot: place(0, 0.0),
        shift: place(3, 0.0),
        degrees: at(8, 0.0),
        scale: place(9, 1.0),
        skew: place(12, 0.0),
        matrix: plane_matrix(channels.get(19..).unwrap_or_default()),
    })
}

fn points(curve: Item<'_>) -> Result<'_, Vec<Point<'_>>> {
    let Some(list) = curve.child(&["p", "px"]) else { return Ok(Vec::new()) };
    let (frames, items) = keyed(list)?;
    let point = |item| {
        // Zeros at the end are not written.
        let mut axes = Item::items(item).filter(|axis| axis.tag() != "a").map(|axis| shape_channel(axis, &frames));
        let mut axis = || axes.next().unwrap_or(Ok(0.0.into()));
        let point = Point { place: [axis()?, axis()?], attributes: attributes(item)? };
        if item.is_list { Ok(point) } else { Err(item.is_not("a point")) }
    };
    items.map(point).collect()
}

fn children(parent: Item<'_>, depth: usize) -> Result<'_, Vec<Element<'_>>> {
    if depth > DEEPEST_LAYER {
        return Err(parent.fault(format!("its layers lie deeper than the limit of {DEEPEST_LAYER}")));
    }
    parent.items().filter(|item| ELEMENTS.contains(&item.tag())).map(|item| element(item, depth)).collect()
}

/// `{layer name …}`, `{curvegroup name flags type {outline feather} …}` or `{cubiccurve name flags type outline …}`.
fn element(item: Item<'_>, depth: usize) -> Result<'_, Element<'_>> {
    let (name, content) = match item.items().take(5).collect::<Vec<Item>>()[..] {
        [tag, name, ..] if tag.is("layer") => (name.text, ElementContent::Layer(children(item, depth + 1)?)),
        [_, name, _, kind, _] if kind.is("catmullrom") => {
            let (transform, attributes) = Default::default();
            return Ok(Element { name: name.text, transform, attributes, content: ElementContent::Stroke });
        }
        [_, name, _, kind, curves] if kind.is("bezier") || kind.is("bspline") => {
            let mut curves = [curves].into_iter().chain(curves.items()).filter(|curve| curve.tag() == "cc");
            let outline = curves.next().ok_or_else(|| item.fault("a shape has no curve"))?;
            let flags = outline.child(&["f"]).and_then(|flags| flags.items().nth(1)).map_or(Ok(0.0), Item::number)?;
            let feather = curves.next().map_or(Ok(Vec::new()), points)?;
            let is_bezier = kind.is("bezier");
            (name.text, ElementContent::Shape(Spline { item, is_bezier, flags, points: points(outline)?, feather }))
        }
        _ => return Err(item.is_not("a Bézier, a B-spline or a stroke")),
    };
    Ok(Element { name, transform: transform(item)?, attributes: attributes(item)?, content })
}

/// Two shapes that a SplineWarp has joined.
pub struct JoinedShapes<'a> {
    /// The source's and the destination's.
    pub names: [&'a str; 2],
    /// Whether a correspondence point lies further along one than along the other.
    pub is_slid: bool,
}

fn join(edge: Item<'_>) -> Result<'_, JoinedShapes<'_>> {
    let [_, source, destination] = edge.items().take(3).collect::<Vec<Item>>()[..] else {
        return Err(edge.is_not("a join of two shapes"));
    };
    let points = edge.child(&["cp"]).and_then(|list| list.items().find(|item| item.is_list));
    let is_slid = points.into_iter().flat_map(Item::items).any(|point| {
        let ends: Vec<f64> = point.items().flat_map(|end| shape_channel(end, &[])).map(|end| end.at(0.0)).collect();
        ends.windows(2).any(|ends| (ends[0] - ends[1]).abs() > 0.01)
    });
    Ok(JoinedShapes { names: [source.text, destination.text], is_slid })
}

pub fn read(knob: Item<'_>) -> Result<'_, (Vec<Element<'_>>, Vec<JoinedShapes<'_>>)> {
    let tree = knob.items().chain([knob]).find(|list| list.is_list && list.child(&["v"]).is_some());
    let tree = tree.ok_or_else(|| knob.is_not("a tree of shapes"))?;
    let elements = tree.child(&["n"]).map_or(Ok(Vec::new()), |root| children(root, 0))?;
    let edges = tree.items().chain(knob.items()).filter(|item| item.tag() == "edge");
    Ok((elements, edges.map(join).collect::<Result<_>>()?))
}
