//! An effect's descriptor or instance.

use std::ffi::c_void;
use std::ptr::null_mut;

use super::clip::Clips;
use super::names::{self, *};
use super::params::Params;
use super::props::Props;
use super::reporter::Reporter;
use super::suites::Suites;

/// Its parts are apart, so that each can be handed on alone.
#[derive(Clone, Copy)]
pub struct Effect<'a> {
    pub suites: &'a Suites,
    pub props: Props<'a>,
    pub params: Params<'a>,
    pub clips: Clips<'a>,
    pub reporter: Reporter<'a>,
}

impl<'a> Effect<'a> {
    /// # Safety
    /// `handle` is null, or an effect that the host keeps alive for `'a`.
    pub(super) unsafe fn new(suites: &'a Suites, handle: *mut c_void) -> Option<Self> {
        let (handle, mut props, mut params) =
            (Some(handle).filter(|handle| !handle.is_null())?.cast(), null_mut(), null_mut());
        // SAFETY: by the caller's promise; the host writes one handle in each call.
        let statuses = unsafe {
            [
                call!(suites.effects, getPropertySet(handle, &mut props)),
                call!(suites.effects, getParamSet(handle, &mut params)),
            ]
        };
        // A descriptor has no parameters until it is described in a context.
        let params = Params { suites, handle: if statuses[1] == kOfxStatOK { params } else { null_mut() } };
        let (props, reporter) = (Props::new(suites, props), Reporter { suites, handle });
        let clips = Clips { suites, handle, project: props };
        (statuses[0] == kOfxStatOK).then_some(Self { suites, props, params, clips, reporter })
    }
}
