//! An effect's messages and progress, and the host's ways to stop it.

use std::ffi::CStr;

use super::c_text;
use super::names::{self, *};
use super::suites::Suites;

#[derive(Clone, Copy)]
pub struct Reporter<'a> {
    pub(super) suites: &'a Suites,
    pub(super) handle: OfxImageEffectHandle,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Message,
    /// For the host's log alone.
    Log,
}

impl Severity {
    fn name(self) -> &'static CStr {
        [kOfxMessageError, kOfxMessageWarning, kOfxMessageMessage, kOfxMessageLog][self as usize]
    }
}

/// A format that prints exactly this text. Natron loses a format's arguments, so it has none.
fn as_format(text: &str) -> std::ffi::CString {
    c_text(&text.replace('%', "%%"))
}

/// The host's progress display, closed on drop.
pub struct ProgressDisplay<'a>(Reporter<'a>);

impl<'a> Reporter<'a> {
    pub fn is_aborted(self) -> bool {
        // SAFETY: the handle is live.
        self.suites.effects.abort.is_some_and(|abort| unsafe { abort(self.handle) } != 0)
    }

    /// Shows a message once, as a dialog or in a log.
    pub fn tell(self, severity: Severity, text: &str) {
        let (handle, kind, text) = (self.handle.cast(), severity.name().as_ptr(), as_format(text));
        let message = self.suites.messages.and_then(|suite| suite.message);
        if let Some(message) = message.or(self.suites.persistent_messages.and_then(|suite| suite.message)) {
            // SAFETY: the format takes no arguments.
            unsafe { message(handle, kind, c"halfway".as_ptr(), text.as_ptr()) };
        }
    }

    /// Shows a message on the node until it is cleared. Returns false if the host cannot.
    pub fn post(self, severity: Severity, text: &str) -> bool {
        let (handle, kind, text) = (self.handle.cast(), severity.name().as_ptr(), as_format(text));
        self.suites.persistent_messages.is_some_and(|suite| {
            // SAFETY: as in `tell`.
            kOfxStatOK
                == unsafe { call!(suite, setPersistentMessage(handle, kind, c"halfway".as_ptr(), text.as_ptr())) }
        })
    }

    pub fn clear_post(self) {
        if let Some(suite) = self.suites.persistent_messages {
            // SAFETY: the handle is live.
            unsafe { call!(suite, clearPersistentMessage(self.handle.cast())) };
        }
    }

    pub fn start_progress(self, label: &CStr) -> Option<ProgressDisplay<'a>> {
        // SAFETY: the handle is live, and the host copies the label.
        let status = unsafe {
            match self.suites.labelled_progress {
                Some(suite) => call!(suite, progressStart(self.handle.cast(), label.as_ptr(), c"halfway".as_ptr())),
                None => call!(self.suites.progress?, progressStart(self.handle.cast(), label.as_ptr())),
            }
        };
        (status == kOfxStatOK).then(|| ProgressDisplay(self))
    }
}

impl ProgressDisplay<'_> {
    /// Returns false if the artist has cancelled.
    pub fn update(&self, done: f32) -> bool {
        let Reporter { suites, handle } = self.0;
        let update = suites
            .labelled_progress
            .map_or(suites.progress.and_then(|suite| suite.progressUpdate), |suite| suite.progressUpdate);
        // SAFETY: the handle is live, and its progress was started.
        update.is_none_or(|update| unsafe { update(handle.cast(), done.into()) } != kOfxStatReplyNo)
    }
}

impl Drop for ProgressDisplay<'_> {
    fn drop(&mut self) {
        let Reporter { suites, handle } = self.0;
        if let Some(end) = suites
            .labelled_progress
            .map_or(suites.progress.and_then(|suite| suite.progressEnd), |suite| suite.progressEnd)
        {
            // SAFETY: the handle is live, and its progress was started.
            unsafe { end(handle.cast()) };
        }
    }
}
