//! The `curves` knob as Nuke 6 writes it, and some exporters still do: an AnimTree of `Label: values`.

use super::animation::ease;
use super::element::{Attributes, DEEPEST_LAYER, Element, ElementContent, Point, Spline, plane_matrix};
use super::script::{Item, Result};
use crate::setup::import::channel::{ChannelKey, Ease, KeyedChannel};
use crate::setup::import::figure::Transform;

const BEZIER: f64 = 0.0;
const B_SPLINE: f64 = 1.0;

/// The labels of a block, each with the items up to the next.
struct LabelledItems<'a> {
    item: Item<'a>,
    items: Vec<Item<'a>>,
}

impl<'a> LabelledItems<'a> {
    fn of(item: Item<'a>) -> Self {
        Self { item, items: item.items().collect() }
    }

    fn all(&self, label: &str) -> impl Iterator<Item = &[Item<'a>]> {
        let entries = self.items.chunk_by(|_, next| next.is_list || !next.text.ends_with(':'));
        entries.filter(move |entry| entry[0].is(label)).map(|entry| &entry[1..])
    }

    fn values(&self, label: &str) -> &[Item<'a>] {
        self.all(label).next().unwrap_or_default()
    }

    fn number(&self, label: &str) -> Result<'a, f64> {
        self.values(label).first().ok_or_else(|| self.item.fault(format!("\"{label}\" is missing")))?.number()
    }

    fn blocks(&self, label: &str) -> impl Iterator<Item = Self> {
        self.all(label).filter_map(|values| values.last().filter(|last| last.is_list)).map(|last| Self::of(*last))
    }

    /// The animated numbers under a label, each with the name before it, if it has one.
    fn channels(&self, label: &str) -> Result<'a, Vec<(Option<&'a str>, KeyedChannel)>> {
        let (mut rest, mut name, mut channels) = (self.values(label), None, Vec::new());
        while let Some(first) = rest.split_off_first() {
            match first.text {
                "S" | "L" => channels.push((name.take(), channel(*first, &mut rest)?)),
                text => name = first.number().is_err().then_some(text),
            }
        }
        Ok(channels)
    }

    fn attributes(&self) -> Result<'a, Attributes<'a>> {
        Ok(self.channels("NumOfAttributes:")?.into_iter().filter_map(|(name, own)| Some((name?, own))).collect())
    }

    fn transform(&self) -> Result<'a, Transform> {
        let channels: Vec<KeyedChannel> =
            self.channels("Transform:")?.into_iter().map(|(_, channel)| channel).collect();
        let Some((own, matrix)) = channels.split_first_chunk() else {
            return if channels.is_empty() {
                Ok(Transform::default())
            } else {
                Err(self.item.fault("a transform is cut short"))
            };
        };
        let [x, y, degrees, width, height, skew, pivot_x, pivot_y] = own.clone();
        let (pivot, skew) = ([pivot_x, pivot_y], [skew, 0.0.into()]);
        Ok(Transform { pivot, scale: [width, height], skew, degrees, shift: [x, y], matrix: plane_matrix(matrix) })
    }

    fn points(&self) -> Result<'a, Vec<Point<'a>>> {
        let (count, axes) = (self.number("NumOfPoints:")?, self.number("Dim:")? as usize);
        let (mut points, mut place) = (Vec::<Point>::new(), Vec::new());
        for (name, channel) in self.channels("NumOfPoints:")? {
            match name.zip(points.last_mut()) {
                Some((name, point)) => point.attributes.push((name, channel)),
                None => place.push(channel),
            }
            if let Some(own) = place.first_chunk().filter(|_| place.len() == axes) {
                points.push(Point { place: own.clone(), attributes: Vec::new() });
                place.clear();
            }
        }
        match points.len() as f64 == count {
            true => Ok(points),
            false => Err(self.item.fault(format!("a curve announces {count:.0} points and has {}", points.len()))),
        }
    }
}

/// Takes one off the items that follow its `form`. S has a count, and a frame and a value for each key. L has eight
/// settings, a count, nine items for each key, and the value that it has without any.
fn channel<'a>(form: Item<'a>, rest: &mut &[Item<'a>]) -> Result<'a, KeyedChannel> {
    let mut take = |count: usize| rest.split_off(..count).ok_or_else(|| form.fault("a curve's keys are cut short"));
    let numbers = |items: &[Item<'a>]| items.iter().map(|item| item.number()).collect::<Result<Vec<f64>>>();
    let is_long = form.is("L");
    let is_driven = is_long && !take(8)?[6].text.is_empty();
    let mut keys = Vec::new();
    for _ in 0..take(1)?[0].number()? as usize {
        let key = numbers(if is_long { &take(9)?[1..] } else { take(2)? })?;
        keys.push(ChannelKey {
            frame: key[0],
            value: key[1],
            ease: if is_long { ease(&key[2..]) } else { Ease::Smooth },
        });
    }
    let unkeyed = if is_long || keys.is_empty() { take(1)?[0].number()? } else { 0.0 };
    let mut channel = KeyedChannel::new(keys).unwrap_or(unkeyed.into());
    channel.is_driven = is_driven;
    Ok(channel)
}

fn children<'a>(parent: &LabelledItems<'a>, depth: usize) -> Result<'a, Vec<Element<'a>>> {
    if depth > DEEPEST_LAYER {
        return Err(parent.item.fault(format!("its layers lie deeper than the limit of {DEEPEST_LAYER}")));
    }
    parent.blocks("Node:").map(|node| element(&node, depth)).collect()
}

fn element<'a>(node: &LabelledItems<'a>, depth: usize) -> Result<'a, Element<'a>> {
    let &[name, own] = node.values("NodeName:") else { return Err(node.item.is_not("a layer or a shape")) };
    let own = LabelledItems::of(own);
    let (group, lone) = (own.blocks("CurveGroup:").next(), own.blocks("CubicCurve:").next());
    let owner = group.as_ref().or(lone.as_ref()).unwrap_or(&own);
    let curves: Vec<LabelledItems> = group.iter().flat_map(|group| group.blocks("CubicCurve:")).collect();
    let content = match curves.first().or(lone.as_ref()) {
        None => ElementContent::Layer(children(node, depth + 1)?),
        Some(outline) if ![BEZIER, B_SPLINE].contains(&outline.number("Type:")?) => ElementContent::Stroke,
        Some(outline) => ElementContent::Shape(Spline {
            item: outline.item,
            is_bezier: outline.number("Type:")? == BEZIER,
            flags: outline.number("Flag:")?,
            points: outline.points()?,
            feather: curves.get(1).map_or(Ok(Vec::new()), LabelledItems::points)?,
        }),
    };
    Ok(Element { name: name.text, transform: owner.transform()?, attributes: owner.attributes()?, content })
}

/// None if the knob has the later syntax.
pub fn read(knob: Item<'_>) -> Option<Result<'_, Vec<Element<'_>>>> {
    LabelledItems::of(knob).blocks("AnimTree:").next().map(|tree| children(&tree, 0))
}
