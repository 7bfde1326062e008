//! The functions that a host calls. No panic leaves them.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::null;
use std::sync::Mutex;
use std::sync::atomic::{AtomicPtr, Ordering};

use super::effect::{Effect, Interact};
use super::host::Host;
use super::names::*;
use super::props::Props;
use crate::ofx::{actions, blend, overlay};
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

/// Answers every action of one effect but for loading and unloading.
type Actions = fn(Edition, &CStr, Effect, Props, Props) -> Reply;

/// An effect's major version. A project names the one it was made with, and stores only what differs from its
/// defaults. So new defaults take a new one, and every old one stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    First = 1,
    Current = 2,
}

const MORPH: &CStr = c"org.halfway.Morph";
const BLEND: &CStr = c"org.halfway.Blend";
/// The oldest first: a host that knows no versions takes the first that it meets, and its projects must not change.
const EFFECTS: [(&CStr, Edition, Actions); 4] = [
    (MORPH, Edition::First, actions::run),
    (BLEND, Edition::First, blend::run),
    (MORPH, Edition::Current, actions::run),
    (BLEND, Edition::Current, blend::run),
];
static PLUGINS: [OfxPlugin; EFFECTS.len()] = [plugin::<0>(), plugin::<1>(), plugin::<2>(), plugin::<3>()];

const fn plugin<const INDEX: usize>() -> OfxPlugin {
    OfxPlugin {
        pluginApi: kOfxImageEffectPluginApi.as_ptr(),
        apiVersion: 1,
        pluginIdentifier: EFFECTS[INDEX].0.as_ptr(),
        pluginVersionMajor: EFFECTS[INDEX].1 as u32,
        pluginVersionMinor: 0,
        setHost: Some(set_host::<INDEX>),
        mainEntry: Some(main_entry::<INDEX>),
    }
}

/// A host may give each effect a struct of its own, and loads and unloads them apart.
static RAW_HOSTS: [AtomicPtr<OfxHost>; EFFECTS.len()] = [const { AtomicPtr::new(std::ptr::null_mut()) }; _];
/// For each effect, the host, and how many loads have not been matched by an unload.
static LOADED: Mutex<[Option<(Host, usize)>; EFFECTS.len()]> = Mutex::new([None; _]);

#[unsafe(no_mangle)]
extern "C" fn OfxGetNumberOfPlugins() -> c_int {
    PLUGINS.len() as c_int
}

#[unsafe(no_mangle)]
extern "C" fn OfxGetPlugin(index: c_int) -> *const OfxPlugin {
    usize::try_from(index).ok().and_then(|index| PLUGINS.get(index)).map_or(null(), std::ptr::from_ref)
}

extern "C" fn set_host<const INDEX: usize>(host: *mut OfxHost) {
    RAW_HOSTS[INDEX].store(host, Ordering::SeqCst);
}

fn load(index: usize) -> OfxStatus {
    // SAFETY: the pointer is null, or the struct that the host keeps alive until the plug-in is unloaded.
    let Some(host) = (unsafe { RAW_HOSTS[index].load(Ordering::SeqCst).as_ref().and_then(|host| Host::new(host)) })
    else {
        return kOfxStatErrMissingHostFeature;
    };
    let mut loaded = lock(&LOADED);
    loaded[index] = Some((host, loaded[index].map_or(0, |(_, loads)| loads) + 1));
    kOfxStatOK
}

/// MLT unloads more often than it loads.
fn unload(index: usize) -> OfxStatus {
    let mut loaded = lock(&LOADED);
    loaded[index] = loaded[index].filter(|(_, loads)| *loads > 1).map(|(host, loads)| (host, loads - 1));
    if loaded.iter().all(Option::is_none) {
        actions::unload();
    }
    kOfxStatOK
}

fn loaded_host(index: usize) -> Option<Host> {
    lock(&LOADED)[index].map(|(host, _)| host)
}

/// # Safety
/// `action` is null or a C string.
unsafe fn guarded(action: *const c_char, run: impl FnOnce(&CStr) -> Option<OfxStatus>) -> OfxStatus {
    // SAFETY: by the caller's promise.
    let action = (!action.is_null()).then(|| unsafe { CStr::from_ptr(action) });
    panics::contain(|| run(action?)).map_or(kOfxStatFailed, |status| status.unwrap_or(kOfxStatErrBadHandle))
}

unsafe extern "C" fn main_entry<const INDEX: usize>(
    action: *const c_char,
    handle: *const c_void,
    arguments: OfxPropertySetHandle,
    results: OfxPropertySetHandle,
) -> OfxStatus {
    let run = |action: &CStr| {
        if action == kOfxActionLoad || action == kOfxActionUnload {
            return Some(if action == kOfxActionLoad { load(INDEX) } else { unload(INDEX) });
        }
        let host = loaded_host(INDEX)?;
        // SAFETY: every other action comes with an effect's handle, which lives through it.
        let effect = unsafe { Effect::new(&host, handle.cast_mut()) }?;
        let (_, edition, run) = EFFECTS[INDEX];
        Some(run(edition, action, effect, Props::new(&host, arguments), Props::new(&host, results)).status())
    };
    // SAFETY: the host names the action with a C string.
    unsafe { guarded(action, run) }
}

unsafe extern "C" fn overlay_main(
    action: *const c_char,
    handle: *const c_void,
    arguments: OfxPropertySetHandle,
    _results: OfxPropertySetHandle,
) -> OfxStatus {
    let run = |action: &CStr| {
        // Only the morph has an overlay.
        let host = (0..EFFECTS.len()).filter(|index| EFFECTS[*index].0 == MORPH).find_map(loaded_host)?;
        // SAFETY: every action of an overlay comes with its handle, which lives through it.
        let interact = unsafe { Interact::new(&host, handle.cast_mut()) };
        let reply = overlay::run(action, interact, Props::new(&host, arguments));
        Some(reply.status())
    };
    // SAFETY: the host names the action with a C string.
    unsafe { guarded(action, run) }
}

/// The overlay's entry point, as the host takes it in a property.
pub fn overlay_entry() -> *mut c_void {
    overlay_main as *mut c_void
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_in_an_action_reaches_the_host_as_a_failure() {
        // SAFETY: the action is a C string, or null.
        let statuses =
            unsafe { [guarded(c"Any".as_ptr(), |_| panic!("a fault")), guarded(null(), |_| Some(kOfxStatOK))] };
        assert_eq!(statuses, [kOfxStatFailed, kOfxStatErrBadHandle]);
    }
}
