//! Telling Natron's undo and redo from their echoes.
//!
//! It turns a hidden switch off for an undo and on for a redo. If the switch is so already, it sends a notice at time 0.
//! During a render, each setting of the switch is also reported at once, and once more when the render ends.

#[derive(Clone, Copy)]
pub struct Notice {
    pub time: f64,
    pub is_redo: bool,
    /// Whether renders do not see the switch's new value yet.
    pub is_held_back: bool,
}

#[derive(Clone, Copy, Default)]
pub struct UndoNotices {
    was_redo: bool,
    /// An echo has come, and the notice that counts may follow it.
    expects_real: bool,
    /// On frame 0, the echo at the render's end looks like a real notice.
    expects_echo: bool,
}

impl UndoNotices {
    /// Natron turns the switch on for a new step.
    pub fn after_new_step() -> Self {
        Self { was_redo: true, ..Self::default() }
    }

    pub fn is_real(&mut self, notice: Notice, is_rendering: impl FnOnce() -> bool) -> bool {
        let expected_real = std::mem::take(&mut self.expects_real);
        if std::mem::replace(&mut self.was_redo, notice.is_redo) != notice.is_redo {
            self.expects_echo |= notice.is_held_back && notice.time == 0.0;
            return true;
        }
        self.expects_real = notice.time != 0.0 || (!expected_real && is_rendering());
        !self.expects_real && (expected_real || !std::mem::take(&mut self.expects_echo))
    }
}
