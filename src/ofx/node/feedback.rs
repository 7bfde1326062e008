//! Messages on the node, and progress.

use std::cell::OnceCell;
use std::ffi::CStr;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::network::Models;
use crate::ofx::binding::{ProgressDisplay, Reporter, Severity};
use crate::panics::lock;
use crate::progress::Progress;
use crate::settings::Settings;

/// What a node shows at the moment.
#[derive(Default)]
pub struct Shown {
    message: Mutex<Option<String>>,
    progress: AtomicBool,
}

#[derive(Clone, Copy)]
pub struct Feedback<'a> {
    pub(super) reporter: Reporter<'a>,
    pub(super) shown: &'a Shown,
    pub(super) obeys_cancel: bool,
}

/// An open progress display. A node has one at a time.
struct OpenDisplay<'a>(Option<ProgressDisplay<'a>>, &'a AtomicBool);

impl Drop for OpenDisplay<'_> {
    fn drop(&mut self) {
        self.0 = None;
        self.1.store(false, Ordering::SeqCst);
    }
}

impl Feedback<'_> {
    pub fn is_aborted(self) -> bool {
        self.reporter.is_aborted()
    }

    /// Runs `work` under the host's abort, and with a `label` under its progress display. That opens with the first
    /// report, so work that was cached shows none.
    pub fn with_progress<T>(self, label: Option<&CStr>, work: impl FnOnce(Progress) -> T) -> T {
        let (display, is_open) = (OnceCell::new(), &self.shown.progress);
        let open = || {
            // Natron opens the display later, and crashes if the node has gone by then.
            let label = label.filter(|_| !self.is_aborted() && !is_open.swap(true, Ordering::SeqCst))?;
            Some(OpenDisplay(self.reporter.start_progress(label), is_open))
        };
        work(Progress::new(&|done| {
            let display = display.get_or_init(open).as_ref().and_then(|open| open.0.as_ref());
            (display.is_none_or(|display| display.update(done)) || !self.obeys_cancel) && !self.is_aborted()
        }))
    }

    /// For a fault after which the node still renders.
    pub fn tell(self, severity: Severity, text: &str) {
        self.reporter.tell(severity, &format!("Halfway: {text}"));
    }

    /// What a button has done, in one dialog.
    pub fn tell_of_result(self, findings: &[String], warnings: &[String]) {
        let severity = if warnings.is_empty() { Severity::Message } else { Severity::Warning };
        self.tell(severity, &[findings, warnings].concat().join("\n"));
    }

    /// Puts a message on the node, and in the log. Neither a dialog nor the log repeats it for each frame.
    pub fn report(self, severity: Severity, text: &str) {
        let text = format!("Halfway: {text}");
        let repeated = lock(&self.shown.message).replace(text.clone()).is_some_and(|last| last == text);
        if !repeated {
            self.reporter.tell(Severity::Log, &text);
        }
        if !self.reporter.post(severity, &text) && !repeated {
            self.reporter.tell(severity, &text);
        }
    }

    /// Ends a render that has given a frame.
    pub fn conclude(self, warning: Option<&str>, model: &Models, settings: &Settings) {
        if let Some(warning) = warning {
            return self.report(Severity::Warning, warning);
        }
        self.recovered();
        self.warn_of_model(model, settings);
    }

    /// Keeps a warning on the node while it does without the model. A host that would show a dialog gets only one.
    fn warn_of_model(self, model: &Models, settings: &Settings) {
        let Some(warning) = model.standing_warning(settings) else { return };
        let (text, is_first) = (format!("Halfway: {warning}"), model.take_warning().is_some());
        if self.reporter.post(Severity::Warning, &text) {
            *lock(&self.shown.message) = Some(text);
        } else if is_first {
            self.reporter.tell(Severity::Warning, &text);
        }
    }

    /// Puts a warning on the node, and never in a dialog.
    pub fn post_quietly(self, text: &str) {
        let text = format!("Halfway: {text}");
        self.reporter.post(Severity::Warning, &text);
        *lock(&self.shown.message) = Some(text);
    }

    /// Takes the message off the node. Nuke will not render while one stands, so every chance to retry calls this.
    pub fn unblock(self) {
        if lock(&self.shown.message).is_some() {
            self.reporter.clear_post();
        }
    }

    fn recovered(self) {
        if lock(&self.shown.message).take().is_some() {
            self.reporter.clear_post();
        }
    }
}
