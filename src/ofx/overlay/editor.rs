//! What a gesture may change.

use std::sync::{Mutex, MutexGuard};

use super::scene::OverlayScene;
use crate::error::Result;
use crate::ofx::binding::Severity;
use crate::ofx::fetch;
use crate::ofx::host::ViewerPoint;
use crate::ofx::node::{End, Feedback, Gesture, LastRender, Parameters, Session};
use crate::panics::lock;

#[derive(Clone, Copy)]
pub struct Editor<'a> {
    pub parameters: Parameters<'a>,
    pub feedback: Feedback<'a>,
    pub session: &'a Mutex<Session>,
}

impl<'a> Editor<'a> {
    /// Setting a parameter can call back into the plug-in, so this is never held meanwhile.
    pub fn session(self) -> MutexGuard<'a, Session> {
        lock(self.session)
    }

    pub fn tell_of(self, result: Result<()>) {
        result.unwrap_or_else(|error| self.feedback.tell(Severity::Warning, &error.to_string()));
    }

    /// A click never waits for a solve, so it goes by the last render's.
    pub fn current_match(self, scene: &OverlayScene) -> Option<LastRender> {
        fetch::current_match(None, &scene.node, scene.last_render.clone())
    }

    /// Selects an end that shows at `place`, and takes hold of it.
    pub fn hold(self, end: End, place: ViewerPoint, pen: ViewerPoint, editing: bool) {
        let gesture = Gesture::Move { end, pressed: pen, grip: place.0 - pen.0, editing, moved: false };
        let session = &mut *self.session();
        (session.selected, session.gesture, session.hover) = (Some(end), Some(gesture), None);
    }

    /// Holds an end, and shows its shape's attributes in the panel.
    pub fn grab(self, scene: &OverlayScene, end: End, place: ViewerPoint, pen: ViewerPoint, editing: bool) {
        // Selected first, in case the host reports what the panel is then given as the artist's change.
        self.hold(end, place, pen, editing);
        if let Some(index) = scene.drawing.holder(end.slot) {
            self.parameters.show_style(&scene.drawing.shapes[index].style, editing);
        }
    }
}
