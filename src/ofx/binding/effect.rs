//! An effect's descriptor or instance.

use std::ffi::c_void;
use std::ptr::null_mut;

use super::clip::HostClips;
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
    pub clips: HostClips<'a>,
    pub reporter: Reporter<'a>,
}

impl<'a> Effect<'a> {
    /// All that may be asked of an effect that is being destroyed.
    ///
    /// # Safety
    /// `handle` is null, or an effect that the host keeps alive for `'a`.
    pub(super) unsafe fn props_of(suites: &'a Suites, handle: *mut c_void) -> Option<Props<'a>> {
        let (handle, mut props) = (Some(handle).filter(|handle| !handle.is_null())?.cast(), null_mut());
        // SAFETY: by the caller's promise; the host writes one handle.
        let status = unsafe { call!(suites.effects, getPropertySet(handle, &mut props)) };
        (status == kOfxStatOK).then(|| Props::new(suites, props))
    }

    /// # Safety
    /// As for `props_of`.
    pub(super) unsafe fn new(suites: &'a Suites, handle: *mut c_void) -> Option<Self> {
        // SAFETY: by the caller's promise.
        let (props, handle, mut params) = (unsafe { Self::props_of(suites, handle) }?, handle.cast(), null_mut());
        // SAFETY: by the caller's promise; the host writes one handle.
        let status = unsafe { call!(suites.effects, getParamSet(handle, &mut params)) };
        // A descriptor has no parameters until it is described in a context.
        let params = Params { suites, handle: if status == kOfxStatOK { params } else { null_mut() } };
        let clips = HostClips { suites, handle, project: props };
        Some(Self { suites, props, params, clips, reporter: Reporter { suites, handle } })
    }
}
