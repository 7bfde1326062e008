//! The host's questions about one frame: whether it is an input, and which regions and frames it needs.

use std::ffi::CStr;
use std::ops::RangeInclusive;

use super::preferences::per_clip;
use crate::guide::Side;
use crate::morph::{blend, ends_of, keys_around, reach_of_subject};
use crate::ofx::binding::names::*;
use crate::ofx::binding::{Action, HostClips, Reply};
use crate::ofx::fetch;
use crate::ofx::host::Region;
use crate::ofx::node::{ClipFrame, Context, Instance, Wiring, clips};

/// Whether the output means by its pixels what each input does, so that the host may pass one through.
fn inputs_agree(clips: HostClips, context: Context) -> bool {
    let meaning = |name: &&CStr| {
        let clip = clips.get(name)?;
        let is_straight = clip.props.is(kOfxImageEffectPropPreMultiplication, kOfxImageUnPreMultiplied);
        let [depth, colorspace] =
            [kOfxImageEffectPropPixelDepth, kOfxImageClipPropColourspace].map(|name| clip.props.text(name));
        Some((is_straight, depth, colorspace, clips::pixel_aspect(clip)))
    };
    let meanings: Vec<_> = context.picture_clips().iter().map(meaning).collect();
    meanings.windows(2).all(|pair| pair[0] == pair[1])
}

/// No blend is called one: only a render can tell which of its clips have pictures.
pub fn identity(action: Action, instance: &Instance) -> Reply {
    instance.feedback(action).unblock();
    if instance.context == Context::Blend {
        return Reply::Default;
    }
    let (node, clips, results) = (instance.parameters(action).node(action.time()), action.effect.clips, action.results);
    // The overlay learns from a render how To is fitted or flopped.
    if instance.parameters(action).wants_portrait(node.time)
        || node.wiring.flops_to
        || node.wiring.framing(clips).moves(Side::To)
    {
        return Reply::Default;
    }
    let agree = || node.settings.is_one_picture() || inputs_agree(clips, instance.context);
    let index = node.passable_input(node.wiring.has_mask(clips)).filter(|_| agree()).map(|side| side as usize);
    match index.and_then(|index| node.wiring.pictures.get(index)).filter(|frame| frame.connected(clips).is_ok()) {
        Some(frame) if results.set(kOfxPropName, frame.clip) && results.set(kOfxPropTime, frame.time) => Reply::Done,
        _ => Reply::Default,
    }
}

pub fn region_of_definition(action: Action, instance: &Instance) -> Reply {
    instance.feedback(action).unblock();
    let (parameters, clips) = (instance.parameters(action), action.effect.clips);
    let wiring = parameters.wiring(action.time());
    match parameters.spread(&wiring, clips).or_else(|| wiring.region(clips)) {
        Some(region) if action.results.set_all(kOfxImageEffectPropRegionOfDefinition, region.edges()) => Reply::Done,
        _ => Reply::Default,
    }
}

fn frames_of(wiring: &Wiring, clip: &CStr) -> Vec<ClipFrame> {
    wiring.clip_frames().filter(|frame| frame.clip == clip).collect()
}

/// The match looks at all of every picture, whatever part of the frame is wanted.
pub fn regions_of_interest(action: Action, instance: &Instance) -> Reply {
    let wiring = instance.parameters(action).wiring(action.time());
    for clip in instance.context.input_clips() {
        let regions = frames_of(&wiring, clip).into_iter().filter_map(|frame| frame.region(action.effect.clips));
        if let Some(region) = regions.reduce(Region::union) {
            action.results.set_all(&per_clip("OfxImageClipPropRoI", clip), region.edges());
        }
    }
    Reply::Done
}

/// What decides the other frames that a render reads.
struct FrameNeeds {
    anchors: Option<[f64; 2]>,
    frames: Option<RangeInclusive<f64>>,
    /// The key frames of each point that follows the footage.
    keys: Vec<Vec<f64>>,
    /// The frame that they were last followed to.
    followed_to: Option<f64>,
}

impl FrameNeeds {
    fn of_morph(action: Action, instance: &Instance) -> Self {
        let (parameters, clips) = (instance.parameters(action), action.effect.clips);
        let node = parameters.node(action.time());
        let shapes =
            node.drawing().map(|drawing| parameters.followed_keys(drawing, &node.settings)).unwrap_or_default();
        let (frames, looks_for_subject) =
            (node.wiring.moving_frames(clips), node.settings.looks_for_subject() && node.unwarped_input().is_none());
        let of_subject = frames.as_ref().filter(|_| looks_for_subject);
        let of_subject = of_subject.map(|frames| reach_of_subject(node.time, frames, &node.settings));
        Self {
            anchors: of_subject.or_else(|| fetch::anchors(&node, clips)),
            frames,
            keys: shapes.into_iter().flat_map(|shape| [shape.places.from, shape.places.to]).flatten().collect(),
            followed_to: instance.notebook(action).read().followed.map(|followed| followed.time),
        }
    }

    fn of_blend(action: Action, instance: &Instance) -> Self {
        let (parameters, clips) = (instance.parameters(action), action.effect.clips);
        let node = parameters.blend_node(action.time());
        let frames = node.wiring.of_sources(&node.fed_sources(clips)).moving_frames(clips);
        // What has no key follows from the first frame.
        let first = frames.as_ref().and_then(ends_of).map(|[first, _]| vec![first]);
        let mut keys: Vec<Vec<f64>> = node.points.keys().map(|mark| parameters.point_keys(*mark)).collect();
        keys.extend(first.filter(|_| keys.iter().any(Vec::is_empty) || node.landmarks.iter().any(Option::is_some)));
        let anchors = |frames: &RangeInclusive<f64>| match node.settings.looks_for_subject() {
            true => Some(reach_of_subject(node.time, frames, &node.settings)),
            false => blend::anchors_around(node.time, frames, &node.settings).ok(),
        };
        Self {
            anchors: frames.as_ref().and_then(anchors),
            keys: if node.settings.follow_footage && frames.is_some() { keys } else { Vec::new() },
            frames,
            followed_to: instance.notebook(action).read().blend.map(|notes| notes.time),
        }
    }

    /// The key frames that points follow from, at either of these frames.
    fn followed_from(&self, frames: [f64; 2]) -> Vec<f64> {
        let around = self.keys.iter().flat_map(|keys| frames.map(|frame| keys_around(keys, frame))).flatten();
        let mut keys: Vec<f64> = around.map(|key| key.round()).collect();
        keys.sort_by(f64::total_cmp);
        keys.dedup();
        keys
    }
}

pub fn frames_needed(action: Action, instance: &Instance) -> Reply {
    let (parameters, time) = (instance.parameters(action), action.time());
    let reach =
        if instance.context == Context::Blend { FrameNeeds::of_blend } else { FrameNeeds::of_morph }(action, instance);
    let (wiring, spacing) = (parameters.wiring(time), parameters.settings(time).solve_every);
    // A held frame may be keyframed, so each frame between the anchors is asked.
    let ends = reach.frames.as_ref().filter(|_| reach.anchors.is_some()).and_then(ends_of);
    let [first, last] = reach.anchors.unwrap_or([-1.0, 1.0].map(|way| time + way * f64::from(wiring.bridges_gaps)));
    let times = (0..=(last - first) as u32).map(|step| first + f64::from(step)).chain([last]);
    let keys = reach.followed_from([first, last]);
    // The way from a key is needed once. A frame near one that has been followed needs only the key itself.
    let is_followed = reach.followed_to.is_some_and(|followed| (followed - time).abs() <= 2.0 * spacing);
    let times = times.chain(keys.iter().copied().filter(|_| !is_followed));
    let singles = keys.iter().filter(|_| is_followed).chain(ends.iter().flatten());
    let singles: Vec<Wiring> = singles.map(|time| parameters.wiring(*time)).collect();
    let others: Vec<Wiring> = times.map(|time| parameters.wiring(time)).collect();
    for clip in instance.context.input_clips() {
        let span = |(place, own): (usize, ClipFrame)| {
            let others = others.iter().filter(|_| clip != clips::MASK);
            let times = others.filter_map(|other| Some(frames_of(other, clip).get(place)?.time));
            times.fold([own.time; 2], |[low, high], time| [low.min(time), high.max(time)])
        };
        let mut ranges: Vec<[f64; 2]> = frames_of(&wiring, clip).into_iter().enumerate().map(span).collect();
        let apart = singles.iter().flat_map(|wiring| frames_of(wiring, clip)).filter(|_| clip != clips::MASK);
        let is_covered = |frame: &ClipFrame| ranges.iter().any(|[low, high]| (low..=high).contains(&&frame.time));
        ranges.extend(apart.filter(|frame| !is_covered(frame)).map(|frame| [frame.time; 2]).collect::<Vec<_>>());
        ranges.sort_by(|first, second| first[0].total_cmp(&second[0]));
        ranges.dedup();
        action.results.set_all(&per_clip("OfxImageClipPropFrameRange", clip), ranges.into_iter().flatten());
    }
    Reply::Done
}
