//! An overlay's descriptor or instance.

use std::ffi::c_void;
use std::ptr::null_mut;

use super::effect::Effect;
use super::names::{self, *};
use super::props::Props;
use super::suites::Suites;

#[derive(Clone, Copy)]
pub struct Interact<'a> {
    suites: &'a Suites,
    handle: OfxInteractHandle,
    pub props: Props<'a>,
}

impl<'a> Interact<'a> {
    /// # Safety
    /// `handle` is null, or an interact that the host keeps alive for `'a`.
    pub(super) unsafe fn new(suites: &'a Suites, handle: *mut c_void) -> Option<Self> {
        let (handle, mut props) = (Some(handle).filter(|handle| !handle.is_null())?.cast(), null_mut());
        // SAFETY: by the caller's promise; the host writes one handle.
        let status = unsafe { call!(suites.interacts?, interactGetPropertySet(handle, &mut props)) };
        (status == kOfxStatOK).then(|| Self { suites, handle, props: Props::new(suites, props) })
    }

    /// The effect that it belongs to. Hosts name it in the action's arguments or on the interact.
    pub fn effect(self, arguments: Props) -> Option<Effect<'a>> {
        let handle =
            arguments.pointer(kOfxPropEffectInstance).or_else(|| self.props.pointer(kOfxPropEffectInstance))?;
        // SAFETY: an effect outlives its overlay.
        unsafe { Effect::new(self.suites, handle) }
    }

    pub fn redraw(self) {
        if let Some(suite) = self.suites.interacts {
            // SAFETY: the handle is live.
            unsafe { call!(suite, interactRedraw(self.handle)) };
        }
    }
}
