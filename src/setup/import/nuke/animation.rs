//! The ways in which Nuke writes an animated number.

use super::script::{Item, Result};
use crate::setup::import::channel::{ChannelKey, Ease, KeyedChannel};

/// Nuke's codes for a key's interpolation.
const SMOOTH: f64 = 256.0;
const CONSTANT: f64 = 257.0;
const LINEAR: f64 = 258.0;
const CATMULL_ROM: f64 = 515.0;
const CUBIC: f64 = 516.0;

/// From what follows a key's value: the slope and weight on its left, those on its right, and a code.
pub fn ease(numbers: &[f64]) -> Ease {
    let &[left, _, right, _, ref code @ ..] = numbers else { return Ease::Smooth };
    match code.first().copied().unwrap_or(SMOOTH) {
        CONSTANT => Ease::Hold,
        LINEAR => Ease::Linear,
        // Slopes of 0 are those that Nuke has yet to work out.
        SMOOTH if [left, right] == [0.0; 2] => Ease::Smooth,
        CATMULL_ROM | CUBIC if [left, right] == [0.0; 2] => Ease::CatmullRom,
        _ => Ease::Slopes([left, right]),
    }
}

/// A key's numbers, without the dash that stands for the usual slopes.
fn numbers(key: Item<'_>) -> Result<'_, Vec<f64>> {
    key.items().filter(|item| !item.is("-")).map(Item::number).collect()
}

/// Keys that each have their frame. One with no value repeats the last. `{r {{key count} …}}` repeats each on
/// the frames that follow.
fn framed_keys<'a>(items: &[Item<'a>]) -> Result<'a, Vec<ChannelKey>> {
    let is_runs = items.first().is_some_and(|first| first.is("r"));
    let lists = items.iter().copied().filter(|item| item.is_list);
    let entries: Vec<Item> = if is_runs { lists.flat_map(Item::items).collect() } else { lists.collect() };
    let mut keys: Vec<ChannelKey> = Vec::new();
    for entry in entries {
        let (item, count) = match entry.items().take(3).collect::<Vec<Item>>()[..] {
            [key, count] if key.is_list => (key, count.number()?),
            _ => (entry, 1.0),
        };
        let key = match (numbers(item)?.as_slice(), keys.last()) {
            (&[frame], Some(last)) => ChannelKey { frame, ..*last },
            (&[frame], None) => ChannelKey { frame, value: 0.0, ease: Ease::Smooth },
            (&[frame, value, ref rest @ ..], _) => ChannelKey { frame, value, ease: ease(rest) },
            _ => return Err(item.is_not("a key")),
        };
        keys.push(key);
        keys.extend((count > 1.0).then_some(ChannelKey { frame: key.frame + count - 1.0, ..key }));
    }
    Ok(keys)
}

/// Keys at the `frames` that a shape lists once for all its points. A key may be a bare value, and `{x count key}` repeats one.
fn listed_keys<'a>(curve: Item<'a>, items: &[Item<'a>], frames: &[f64]) -> Result<'a, Vec<ChannelKey>> {
    let run = |item: &Item<'a>| match item.items().take(4).collect::<Vec<Item>>()[..] {
        [tag, count, key] if tag.is("x") => Ok((key, (count.number()? as usize).clamp(1, frames.len() + 1))),
        _ => Ok((*item, 1)),
    };
    let runs = items.iter().map(run).collect::<Result<Vec<(Item, usize)>>>()?;
    let total: usize = runs.iter().map(|(_, count)| count).sum();
    if total != frames.len() && total != 1 {
        return Err(curve.fault(format!("a point has {total} keys for {} frames", frames.len())));
    }
    let (mut keys, mut next) = (Vec::new(), 0);
    for (item, count) in runs {
        let numbers = numbers(item)?;
        let (value, rest) = numbers.split_first().ok_or_else(|| item.is_not("a key"))?;
        keys.extend([next, next + count - 1].map(|index| ChannelKey {
            frame: frames[index],
            value: *value,
            ease: ease(rest),
        }));
        next += count;
    }
    Ok(keys)
}

/// A number of a Roto or a SplineWarp. Its keys have their own frames if no `frames` are listed for them.
pub fn shape_channel<'a>(curve: Item<'a>, frames: &[f64]) -> Result<'a, KeyedChannel> {
    if !curve.is_list {
        return curve.number().map(KeyedChannel::from);
    }
    let mut items: Vec<Item> = curve.items().collect();
    let is_driven = items.first().is_some_and(|first| first.text.starts_with('='));
    items.drain(..usize::from(is_driven));
    let keys = match items[..] {
        [] => Vec::new(),
        _ if frames.is_empty() => framed_keys(&items)?,
        _ => listed_keys(curve, &items, frames)?,
    };
    let bare = items.iter().rfind(|item| !item.is_list && !item.is("r")).map(|item| item.number()).transpose()?;
    let mut channel = KeyedChannel::new(keys).unwrap_or(bare.unwrap_or_default().into());
    channel.is_driven = is_driven;
    Ok(channel)
}

/// A number of an ordinary knob: `{curve x1 10 12 L x9 20}`. None if it has no value but an expression's.
pub fn knob_channel(curve: Item<'_>) -> Result<'_, Option<KeyedChannel>> {
    let mut items = curve.items();
    let Some(first) = items.next() else { return Ok(None) };
    if let (Ok(value), None) = (first.number(), items.clone().next()) {
        return Ok(Some(value.into()));
    }
    let expression = first.text.replace(' ', "");
    let added =
        expression.strip_prefix("curve").and_then(|rest| if rest.is_empty() { Some(0.0) } else { rest.parse().ok() });
    let (mut keys, mut frame, mut step, mut ease) = (Vec::<ChannelKey>::new(), 0.0, 1.0, Ease::Smooth);
    for item in items {
        let letter = item.text.chars().next().filter(char::is_ascii_alphabetic);
        let number = || Item { text: &item.text[usize::from(letter.is_some())..], ..item }.number();
        match (letter, keys.last_mut()) {
            (None, _) => {
                keys.push(ChannelKey { frame, value: number()? + added.unwrap_or_default(), ease });
                frame += step;
            }
            // The keys that follow are as far apart as the last two.
            (Some('x'), last) => (frame, step) = (number()?, last.map_or(Ok(1.0), |last| Ok(number()? - last.frame))?),
            (Some('s'), Some(last)) => last.ease = Ease::Slopes([number()?; 2]),
            (Some('t'), Some(ChannelKey { ease: Ease::Slopes(slopes), .. })) => slopes[1] = number()?,
            (Some('t' | 'u' | 'v'), _) => _ = number()?,
            _ if item.text.len() > 1 => return Err(item.is_not("part of a curve")),
            (Some('K'), _) => ease = Ease::Hold,
            (Some('L'), _) => ease = Ease::Linear,
            (Some('S'), _) => ease = Ease::Smooth,
            (Some('R' | 'C'), _) => ease = Ease::CatmullRom,
            // Other letters say how it goes on past its ends, or how it is shown.
            _ => {}
        }
    }
    let mut channel = KeyedChannel::new(keys);
    channel.iter_mut().for_each(|channel| channel.is_driven = added.is_none());
    Ok(channel)
}
