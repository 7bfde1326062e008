//! Finding OpenGL's functions in the host's process.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::null;

#[cfg(unix)]
type Library = libloading::os::unix::Library;
#[cfg(windows)]
type Library = libloading::os::windows::Library;

/// For each window system: the function that gives its current context, and the one that looks up others.
const SYSTEMS: [(&CStr, Option<&CStr>); 4] = [
    (c"glXGetCurrentContext", Some(c"glXGetProcAddressARB")),
    (c"eglGetCurrentContext", Some(c"eglGetProcAddress")),
    (c"wglGetCurrentContext", Some(c"wglGetProcAddress")),
    (c"CGLGetCurrentContext", None),
];

#[cfg(unix)]
fn loaded_libraries() -> Vec<Library> {
    const NAMES: [&str; 5] = [
        "libGL.so.1",
        "libGLX.so.0",
        "libEGL.so.1",
        "libOpenGL.so.0",
        "/System/Library/Frameworks/OpenGL.framework/OpenGL",
    ];
    // SAFETY: with `RTLD_NOLOAD` nothing is loaded and no code runs; it only names what the host already has.
    let loaded = NAMES.map(|name| unsafe { Library::open(Some(name), libc::RTLD_LAZY | libc::RTLD_NOLOAD) });
    std::iter::once(Library::this()).chain(loaded.into_iter().flatten()).collect()
}

#[cfg(windows)]
fn loaded_libraries() -> Vec<Library> {
    Library::open_already_loaded("opengl32.dll").into_iter().collect()
}

/// Looks up the functions of the current context.
pub struct Finder {
    libraries: Vec<Library>,
    /// Zero if none is current.
    context: usize,
    lookup: Option<unsafe extern "system" fn(*const c_char) -> *const c_void>,
}

impl Finder {
    pub fn new() -> Self {
        let mut finder = Self { libraries: loaded_libraries(), context: 0, lookup: None };
        for (current, lookup) in SYSTEMS {
            // SAFETY: this is the signature of each of these functions, which may be called at any time.
            let context =
                unsafe { finder.exported::<unsafe extern "system" fn() -> *const c_void>(current).map(|get| get()) };
            if let Some(context) = context.filter(|context| !context.is_null()) {
                finder.context = context.addr();
                // SAFETY: the field's type is the signature of each of these functions.
                finder.lookup = lookup.and_then(|name| unsafe { finder.exported(name) });
                break;
            }
        }
        finder
    }

    /// # Safety
    /// `F` is a pointer of the symbol's type, and is used only while the host keeps its library loaded.
    unsafe fn exported<F: Copy>(&self, name: &CStr) -> Option<F> {
        // SAFETY: by the caller's promise.
        self.libraries
            .iter()
            .find_map(|library| unsafe { library.get::<F>(name.to_bytes_with_nul()) }.ok().map(|symbol| *symbol))
    }

    pub fn has_context(&self) -> bool {
        self.context != 0
    }

    /// Null if the context has no such function.
    pub fn address(&self, name: &CStr) -> *const c_void {
        // SAFETY: an address is only passed on, and the look-up function takes any C string.
        unsafe { self.exported(name).or_else(|| self.lookup.map(|lookup| lookup(name.as_ptr()))).unwrap_or(null()) }
    }
}

/// A number for the context that is current on this thread, if there is one.
pub fn current_context() -> Option<usize> {
    Some(Finder::new().context).filter(|context| *context != 0)
}
