//! Between a host's animation and a setup's keyframes.

use glam::DVec2;

use super::drawing::{Drawing, DrawnShape};
use super::held::{Animated, every_frame};
use super::pairs::End;
use super::parameters::Parameters;
use super::tracked_marks::TrackedMarks;
use crate::error::{Error, Result};
use crate::guide::Shape;
use crate::settings::{Kind, Settings, Value};
use crate::setup::{Keyframe, Keys, Setup};

impl Parameters<'_> {
    /// A file's keys run straight and a host's may not. Where they differ, each frame gets a key.
    fn read_keys<T: Animated>(self, name: &str, now: f64, is_tracked: impl Fn(f64, T) -> bool) -> Keys<T> {
        let times = self.params.key_times(name);
        // A key that only fills in between two others is no more the artist's than a tracked one.
        let key = |frame: f64| {
            let value = self.params.get::<T>(name, frame).unwrap_or_default();
            Keyframe { frame, value, tracked: !times.contains(&frame) || is_tracked(frame, value) }
        };
        if times.is_empty() {
            return Keys::Still(key(now).value);
        }
        let own = Keys::Moving(times.iter().copied().map(key).collect());
        let baked: Vec<Keyframe<T>> = every_frame(times.iter().copied()).into_iter().map(key).collect();
        if baked.iter().all(|key| own.at(key.frame).is_near(key.value)) { own } else { Keys::Moving(baked) }
    }

    pub(super) fn write_keys<T: Animated>(self, name: &str, keys: &Keys<T>) {
        self.params.reset(name, &keys.at(0.0));
        let Keys::Moving(own) = keys else { return };
        own.iter().for_each(|key| self.params.set_key(name, key.frame, &key.value));
        let frames = every_frame(own.iter().map(|key| key.frame));
        let is_right = |frame: &f64| self.params.get(name, *frame).is_none_or(|value| keys.at(*frame).is_near(value));
        // How the host runs between the keys shows only once it has taken them.
        if frames.len() > own.len() && !(self.params.flush() && frames.iter().all(is_right)) {
            frames.into_iter().for_each(|frame| self.params.set_key(name, frame, &keys.at(frame)));
        }
    }

    /// The frames at which an end has keyframes, rising.
    pub fn key_frames(self, drawing: &Drawing, end: End) -> Vec<f64> {
        let own = drawing.more.keys(end).map(|keys| keys.keyframes().iter().map(|key| key.frame).collect());
        own.unwrap_or_else(|| self.params.key_times(&end.id()))
    }

    /// Those of every shape's points that follow the footage. Empty if none does.
    pub fn followed_keys(self, drawing: &Drawing, settings: &Settings) -> Vec<Shape<Vec<f64>>> {
        let is_known =
            |drawn: &DrawnShape| drawing.follows || !drawn.all_ends().any(|end| self.params.host.hides_keys(&end.id()));
        let follows = |drawn: &DrawnShape| settings.follows(drawn.style.kind) && is_known(drawn);
        let shapes = if drawing.shapes.iter().any(follows) { &drawing.shapes[..] } else { &[] };
        shapes
            .iter()
            .map(|drawn| drawn.shape(|end| self.key_frames(drawing, end)).emptied_unless(follows(drawn)))
            .collect()
    }

    /// A point whose keys are not known would follow from the wrong frame.
    pub fn check_keys_are_known(self, mut points: impl Iterator<Item = String>) -> Result<()> {
        points.find(|id| self.params.host.hides_keys(id)).map_or(Ok(()), |id| {
            Err(Error::Invalid(format!(
                "this host does not tell a render the keyframes of {id}: switch Follow Footage off"
            )))
        })
    }

    /// Each control point, with its keyframes.
    pub fn keyframes(self, drawing: &Drawing) -> Vec<Shape<(End, Vec<Keyframe<DVec2>>)>> {
        let marks = TrackedMarks::read(self);
        let of_end = |end: End| {
            let key = |frame: f64| {
                let value = self.place(drawing, end, frame).0;
                Keyframe { frame, value, tracked: marks.holds(end, frame, value) }
            };
            let own = drawing.more.keys(end).map(|keys| keys.keyframes().to_vec());
            (end, own.unwrap_or_else(|| self.params.key_times(&end.id()).into_iter().map(key).collect()))
        };
        drawing.shapes.iter().map(|drawn| drawn.shape(of_end)).collect()
    }

    /// The whole node over time, with its shapes in canonical coordinates.
    pub fn animated_setup(self, settings: &Settings, drawing: &Drawing) -> Setup {
        let (mut setup, marks) = (Setup { settings: settings.clone(), ..Setup::default() }, TrackedMarks::read(self));
        for control in self.context.controls() {
            if let (Kind::Number { range, .. }, Value::Number(_)) = (&control.kind, control.get(settings))
                && let keys @ Keys::Moving(_) = self.read_keys::<f64>(control.id, drawing.time, |_, _| false)
            {
                setup.keyed.push((control.id, keys.map(|number| number.clamp(*range.start(), *range.end()))));
            }
        }
        let of_host = |end: End| self.read_keys(&end.id(), drawing.time, |frame, place| marks.holds(end, frame, place));
        let keys = |end: End| drawing.more.keys(end).cloned().unwrap_or_else(|| of_host(end));
        setup.shapes = drawing.shapes.iter().map(|drawn| drawn.shape(keys)).collect();
        setup
    }

    /// Gives every control a setup's value or keyframes.
    pub fn write_controls(self, setup: &Setup) {
        for control in self.context.controls() {
            match setup.keys_of(control.id) {
                Some(keys) => {
                    self.write_keys(control.id, keys);
                    self.switch_to(control.id, true);
                }
                None => self.store(control.id, &control.get(&setup.settings)),
            }
        }
    }
}
