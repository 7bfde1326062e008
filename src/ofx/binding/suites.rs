//! The host's handle, and its suites of functions.

use std::ffi::CStr;

use super::names::*;

#[derive(Clone, Copy)]
pub struct Suites {
    pub(super) handle: OfxPropertySetHandle,
    pub(super) properties: &'static OfxPropertySuiteV1,
    pub(super) effects: &'static OfxImageEffectSuiteV1,
    pub(super) parameters: &'static OfxParameterSuiteV1,
    pub(super) messages: Option<&'static OfxMessageSuiteV1>,
    pub(super) persistent_messages: Option<&'static OfxMessageSuiteV2>,
    pub(super) progress: Option<&'static OfxProgressSuiteV1>,
    pub(super) labelled_progress: Option<&'static OfxProgressSuiteV2>,
    pub(super) interacts: Option<&'static OfxInteractSuiteV1>,
    pub(super) drawing: Option<&'static OfxDrawSuiteV1>,
    pub(super) textures: Option<&'static OfxImageEffectOpenGLRenderSuiteV1>,
}

// SAFETY: the specification lets any thread of an action use the host's handle and suites.
unsafe impl Send for Suites {}

/// # Safety
/// `host` came from the host, and `T` is the struct of this suite and version.
unsafe fn suite<T>(host: &OfxHost, name: &CStr, version: i32) -> Option<&'static T> {
    // SAFETY: by the caller's promise. A suite lives until the plug-in is unloaded, when these are dropped.
    unsafe { host.fetchSuite?(host.host, name.as_ptr(), version).cast::<T>().as_ref() }
}

impl Suites {
    /// None if the host lacks a suite that every image effect needs.
    ///
    /// # Safety
    /// `host` is the struct that the host passed to `setHost`.
    pub(super) unsafe fn new(host: &OfxHost) -> Option<Self> {
        // SAFETY: each field's type is the struct of the suite that is fetched for it.
        unsafe {
            Some(Self {
                handle: host.host,
                properties: suite(host, kOfxPropertySuite, 1)?,
                effects: suite(host, kOfxImageEffectSuite, 1)?,
                parameters: suite(host, kOfxParameterSuite, 1)?,
                messages: suite(host, kOfxMessageSuite, 1),
                persistent_messages: None,
                progress: suite(host, kOfxProgressSuite, 1),
                labelled_progress: suite(host, kOfxProgressSuite, 2),
                interacts: suite(host, kOfxInteractSuite, 1),
                drawing: suite(host, kOfxDrawSuite, 1),
                textures: suite(host, kOfxOpenGLRenderSuite, 1),
            })
        }
    }

    /// # Safety
    /// As for `new`.
    pub(super) unsafe fn with_persistent_messages(self, host: &OfxHost) -> Self {
        // SAFETY: the field's type is the struct of this suite.
        Self { persistent_messages: unsafe { suite(host, kOfxMessageSuite, 2) }, ..self }
    }

    pub fn has_interact_suite(&self) -> bool {
        self.interacts.is_some()
    }

    pub fn has_texture_suite(&self) -> bool {
        self.textures.is_some()
    }

    pub fn has_draw_suite(&self) -> bool {
        self.drawing.is_some()
    }
}
