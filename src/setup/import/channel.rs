//! One animated number, as other programs run it between its keys.

/// How a number leaves a key, and arrives at it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ease {
    Hold,
    Linear,
    /// Nuke's usual one, which does not overshoot a key.
    Smooth,
    CatmullRom,
    /// Before and after the key, in units a frame.
    Slopes([f64; 2]),
}

#[derive(Clone, Copy, Debug)]
pub struct ChannelKey {
    pub frame: f64,
    pub value: f64,
    pub ease: Ease,
}

#[derive(Clone, Debug)]
pub struct KeyedChannel {
    /// At least one, with rising frames.
    keys: Vec<ChannelKey>,
    /// Whether an expression drives it, so that the keys are only what the file last knew of it.
    pub is_driven: bool,
}

impl From<f64> for KeyedChannel {
    fn from(value: f64) -> Self {
        Self { keys: vec![ChannelKey { frame: 0.0, value, ease: Ease::Hold }], is_driven: false }
    }
}

impl KeyedChannel {
    /// None without keys. Of two at one frame, the first counts.
    pub fn new(mut keys: Vec<ChannelKey>) -> Option<Self> {
        keys.sort_by(|first, second| first.frame.total_cmp(&second.frame));
        keys.dedup_by_key(|key| key.frame);
        let first = keys.first()?.value;
        let is_still = keys.iter().all(|key| key.value == first);
        Some(if is_still { first.into() } else { Self { keys, is_driven: false } })
    }

    /// Of its keys, if it moves.
    pub fn frames(&self) -> impl Iterator<Item = f64> {
        self.keys.iter().filter(|_| self.keys.len() > 1).map(|key| key.frame)
    }

    pub fn is_always(&self, value: f64) -> bool {
        self.keys.iter().all(|key| key.value == value)
    }

    fn chord(&self, first: usize, last: usize) -> f64 {
        (self.keys[last].value - self.keys[first].value) / (self.keys[last].frame - self.keys[first].frame)
    }

    /// At the key `own`, on the side of its neighbour `other`.
    fn slope(&self, own: usize, other: usize) -> f64 {
        let is_end = |index: usize| index == 0 || index + 1 == self.keys.len();
        match self.keys[own].ease {
            Ease::Hold => 0.0,
            Ease::Linear => self.chord(own, other),
            Ease::Slopes(slopes) => slopes[usize::from(other > own)],
            _ if is_end(own) && is_end(other) => self.chord(own, other),
            // The curve has no bend at its ends.
            _ if is_end(own) => (3.0 * self.chord(own, other) - self.slope(other, own)) / 2.0,
            Ease::CatmullRom => self.chord(own - 1, own + 1),
            Ease::Smooth => {
                let (before, after) = (self.chord(own - 1, own), self.chord(own, own + 1));
                let steepest = if before * after > 0.0 { 3.0 * before.abs().min(after.abs()) } else { 0.0 };
                self.chord(own - 1, own + 1).min(steepest).max(-steepest)
            }
        }
    }

    /// It holds before its first key and after its last.
    pub fn at(&self, frame: f64) -> f64 {
        let next = self.keys.partition_point(|key| key.frame <= frame);
        let before = self.keys[next.saturating_sub(1)];
        let Some(after) = self.keys.get(next).filter(|_| before.frame < frame && before.ease != Ease::Hold) else {
            return before.value;
        };
        let length = after.frame - before.frame;
        let t = (frame - before.frame) / length;
        let bend = self.slope(next - 1, next) * (1.0 - t) - self.slope(next, next - 1) * t;
        before.value + (after.value - before.value) * t * t * (3.0 - 2.0 * t) + bend * length * t * (1.0 - t)
    }
}
