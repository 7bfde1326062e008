//! The functions that a host calls. No panic leaves them.

use std::ffi::{CStr, c_char, c_void};
use std::sync::Mutex;
use std::sync::atomic::{AtomicPtr, Ordering};

use super::effect::Effect;
use super::interact::Interact;
use super::names::*;
use super::props::Props;
use super::suites::Suites;
use crate::panics;
use crate::panics::lock;

/// What an action answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reply {
    Done,
    /// The host should do what it does by default.
    Default,
    Failed,
    OutOfMemory,
    /// The host should render through memory instead of OpenGL.
    TextureFailed,
}

impl Reply {
    fn status(self) -> OfxStatus {
        match self {
            Self::Done => kOfxStatOK,
            Self::Default => kOfxStatReplyDefault,
            Self::Failed => kOfxStatFailed,
            Self::OutOfMemory => kOfxStatErrMemory,
            Self::TextureFailed => kOfxStatGLRenderFailed,
        }
    }
}

/// What a host asks of an effect.
#[derive(Clone, Copy)]
pub struct Action<'a> {
    pub name: &'a CStr,
    pub effect: Effect<'a>,
    pub arguments: Props<'a>,
    pub results: Props<'a>,
}

impl Action<'_> {
    pub fn time(self) -> f64 {
        self.arguments.number(kOfxPropTime).unwrap_or(0.0)
    }
}

pub const EFFECT_COUNT: usize = 6;

/// The effects of the library, as the entry points need them.
pub trait Bundle {
    /// Each one's id and major version.
    const EFFECTS: [(&'static CStr, u32); EFFECT_COUNT];

    /// Whether the host of this name may be asked for the second message suite.
    fn trusts_persistent_messages(host_name: &str) -> bool;

    /// Answers every action of the effect with this index, but for loading, unloading and destroying it.
    fn act(index: usize, action: Action) -> Reply;

    /// An instance is being destroyed. Its clips and parameters may be gone, so this gets only its properties.
    fn destroy(instance: Props);

    /// Answers every action of an overlay, but for describing and destroying it.
    fn act_on_overlay(action: &CStr, interact: Option<Interact>, arguments: Props) -> Reply;

    /// The last effect has been unloaded, and the host is about to close the library.
    fn unload();
}

pub const fn plugins<B: Bundle>() -> [OfxPlugin; EFFECT_COUNT] {
    [plugin::<B, 0>(), plugin::<B, 1>(), plugin::<B, 2>(), plugin::<B, 3>(), plugin::<B, 4>(), plugin::<B, 5>()]
}

const fn plugin<B: Bundle, const INDEX: usize>() -> OfxPlugin {
    OfxPlugin {
        pluginApi: kOfxImageEffectPluginApi.as_ptr(),
        apiVersion: 1,
        pluginIdentifier: B::EFFECTS[INDEX].0.as_ptr(),
        pluginVersionMajor: B::EFFECTS[INDEX].1,
        pluginVersionMinor: 0,
        setHost: Some(set_host::<INDEX>),
        mainEntry: Some(main_entry::<B, INDEX>),
    }
}

/// A host may give each effect a struct of its own, and loads and unloads them apart.
static RAW_HOSTS: [AtomicPtr<OfxHost>; EFFECT_COUNT] = [const { AtomicPtr::new(std::ptr::null_mut()) }; _];
/// For each effect, the suites, and how many loads have not been matched by an unload.
static LOADED: Mutex<[Option<(Suites, usize)>; EFFECT_COUNT]> = Mutex::new([None; _]);

extern "C" fn set_host<const INDEX: usize>(host: *mut OfxHost) {
    RAW_HOSTS[INDEX].store(host, Ordering::SeqCst);
}

fn fetch_suites<B: Bundle>(index: usize) -> Option<Suites> {
    // SAFETY: the pointer is null, or the struct that the host keeps alive until the plug-in is unloaded.
    unsafe {
        let host = RAW_HOSTS[index].load(Ordering::SeqCst).as_ref()?;
        let suites = Suites::new(host)?;
        let name = Props::of_host(&suites).text(kOfxPropName).unwrap_or_default();
        Some(if B::trusts_persistent_messages(&name) { suites.with_persistent_messages(host) } else { suites })
    }
}

fn load<B: Bundle>(index: usize) -> OfxStatus {
    let Some(suites) = fetch_suites::<B>(index) else { return kOfxStatErrMissingHostFeature };
    let mut loaded = lock(&LOADED);
    loaded[index] = Some((suites, loaded[index].map_or(0, |(_, loads)| loads) + 1));
    kOfxStatOK
}

/// MLT unloads more often than it loads.
fn unload<B: Bundle>(index: usize) -> OfxStatus {
    let mut loaded = lock(&LOADED);
    loaded[index] = loaded[index].filter(|(_, loads)| *loads > 1).map(|(suites, loads)| (suites, loads - 1));
    if loaded.iter().all(Option::is_none) {
        B::unload();
    }
    kOfxStatOK
}

fn loaded_suites(index: usize) -> Option<Suites> {
    lock(&LOADED)[index].map(|(suites, _)| suites)
}

/// # Safety
/// `action` is null or a C string.
unsafe fn guarded(action: *const c_char, run: impl FnOnce(&CStr) -> Option<OfxStatus>) -> OfxStatus {
    // SAFETY: by the caller's promise.
    let action = (!action.is_null()).then(|| unsafe { CStr::from_ptr(action) });
    panics::contain(|| run(action?)).map_or(kOfxStatFailed, |status| status.unwrap_or(kOfxStatErrBadHandle))
}

unsafe extern "C" fn main_entry<B: Bundle, const INDEX: usize>(
    action: *const c_char,
    handle: *const c_void,
    arguments: OfxPropertySetHandle,
    results: OfxPropertySetHandle,
) -> OfxStatus {
    let run = |action: &CStr| {
        if action == kOfxActionLoad || action == kOfxActionUnload {
            return Some(if action == kOfxActionLoad { load::<B>(INDEX) } else { unload::<B>(INDEX) });
        }
        let suites = loaded_suites(INDEX)?;
        if action == kOfxActionDestroyInstance {
            // SAFETY: the instance's handle lives through this last action.
            B::destroy(unsafe { Effect::props_of(&suites, handle.cast_mut()) }?);
            return Some(kOfxStatOK);
        }
        // SAFETY: every other action comes with an effect's handle, which lives through it.
        let effect = unsafe { Effect::new(&suites, handle.cast_mut()) }?;
        let [arguments, results] = [arguments, results].map(|handle| Props::new(&suites, handle));
        Some(B::act(INDEX, Action { name: action, effect, arguments, results }).status())
    };
    // SAFETY: the host names the action with a C string.
    unsafe { guarded(action, run) }
}

unsafe extern "C" fn overlay_main<B: Bundle, const INDEX: usize>(
    action: *const c_char,
    handle: *const c_void,
    arguments: OfxPropertySetHandle,
    _results: OfxPropertySetHandle,
) -> OfxStatus {
    let run = |action: &CStr| {
        // An overlay owns nothing. Natron destroys it from inside the effect's destructor, when the clips are gone.
        if action == kOfxActionDescribe || action == kOfxActionDestroyInstance {
            return Some(kOfxStatOK);
        }
        let suites = loaded_suites(INDEX)?;
        // SAFETY: every action of an overlay comes with its handle, which lives through it.
        let interact = unsafe { Interact::new(&suites, handle.cast_mut()) };
        let reply = B::act_on_overlay(action, interact, Props::new(&suites, arguments));
        Some(reply.status())
    };
    // SAFETY: the host names the action with a C string.
    unsafe { guarded(action, run) }
}

/// The entry point of one effect's overlay, as the host takes it in a property.
pub fn overlay_entry<B: Bundle>(index: usize) -> *mut c_void {
    let entries: [_; EFFECT_COUNT] = [
        overlay_main::<B, 0>,
        overlay_main::<B, 1>,
        overlay_main::<B, 2>,
        overlay_main::<B, 3>,
        overlay_main::<B, 4>,
        overlay_main::<B, 5>,
    ];
    entries[index] as *mut c_void
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_in_an_action_reaches_the_host_as_a_failure() {
        // SAFETY: the action is a C string, or null.
        let statuses = unsafe {
            [guarded(c"Any".as_ptr(), |_| panic!("a fault")), guarded(std::ptr::null(), |_| Some(kOfxStatOK))]
        };
        assert_eq!(statuses, [kOfxStatFailed, kOfxStatErrBadHandle]);
    }
}
