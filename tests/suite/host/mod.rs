//! A strict OpenFX host. It loads the built bundle, drives it through its C entry points, and fails the test on
//! anything that the specification or its personality forbids.
#![allow(unsafe_code)]

pub mod images;
pub mod native;
pub mod node;
pub mod opengl;
pub mod params;
pub mod personality;
pub mod props;
mod rules;
pub mod services;
mod undo;

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::{null, null_mut};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use images::Clip;
use libloading::Library;
use node::Node;
use params::Setting;
use personality::{Overlay, Personality};
use props::Props;
use sys::*;

pub mod sys {
    pub use openfx::sys::generic::{core::*, property::*};
    pub use openfx::sys::image_effect_v1::{
        draw_suite::*, gpu_render::*, image_effect::*, interact::*, key_syms::*, message::*, param::*, pixels::*,
        progress::*,
    };
}

pub const OK: OfxStatus = kOfxStatOK;
pub const PROJECT: [f64; 2] = [160.0, 120.0];

type Entry =
    unsafe extern "C" fn(*const c_char, *const c_void, OfxPropertySetHandle, OfxPropertySetHandle) -> OfxStatus;

/// A plug-in has one host at a time.
static TURN: Mutex<()> = Mutex::new(());
static COMPLAINTS: Mutex<Vec<String>> = Mutex::new(Vec::new());

thread_local! {
    static ACTION: RefCell<String> = RefCell::default();
}

fn action() -> String {
    ACTION.with_borrow(String::clone)
}

/// A panic cannot cross the plug-in, so faults are collected here and raised when its action returns.
fn complain(complaint: String) -> OfxStatus {
    COMPLAINTS.lock().unwrap().push(complaint);
    kOfxStatErrValue
}

fn object<'a, T, H>(handle: *const H) -> &'a T {
    // SAFETY: every handle is the address of one of this host's objects, which outlives the plug-in's use of it.
    unsafe { &*handle.cast() }
}

fn answer<T>(out: *mut T, value: T) -> OfxStatus {
    // SAFETY: the plug-in passes room for the value that it asks for.
    unsafe { out.write(value) };
    OK
}

fn text(text: *const c_char) -> String {
    // SAFETY: the plug-in passes C strings.
    unsafe { CStr::from_ptr(text) }.to_str().unwrap().to_owned()
}

fn empty_suite<T>() -> T {
    // SAFETY: a suite is all optional function pointers, for which zero is None.
    unsafe { std::mem::zeroed() }
}

fn call(
    entry: Entry,
    action: &str,
    handle: *const c_void,
    arguments: Option<&Props>,
    results: Option<&Props>,
) -> OfxStatus {
    let (outer, name) = (ACTION.replace(action.to_owned()), CString::new(action).unwrap());
    let [arguments, results] = [arguments, results].map(|props| props.map_or(null_mut(), Props::handle));
    // SAFETY: the handles are this host's, and live through the call.
    let status = unsafe { entry(name.as_ptr(), handle, arguments, results) };
    if outer.is_empty() {
        let complaints = std::mem::take(&mut *COMPLAINTS.lock().unwrap());
        assert!(complaints.is_empty(), "in {action}: {complaints:?}");
    }
    ACTION.set(outer);
    status
}

/// The host's property set comes first, so that the two share a handle.
#[repr(C)]
struct Suites {
    props: Props,
    offered: Vec<(&'static str, c_int, Box<dyn std::any::Any>)>,
}

extern "C" fn fetch_suite(host: OfxPropertySetHandle, name: *const c_char, version: c_int) -> *const c_void {
    let found = object::<Suites, _>(host).offered.iter().find(|suite| suite.0 == text(name) && suite.1 == version);
    found.map_or(null(), |suite| std::ptr::from_ref(&*suite.2).cast())
}

impl Suites {
    fn new(personality: Personality) -> Box<Self> {
        let mut offered: Vec<(_, _, Box<dyn std::any::Any>)> = vec![
            ("OfxPropertySuite", 1, Box::new(props::suite())),
            ("OfxImageEffectSuite", 1, Box::new(images::suite())),
            ("OfxParameterSuite", 1, Box::new(params::suite())),
            ("OfxMessageSuite", 1, Box::new(services::messages())),
            ("OfxProgressSuite", 1, Box::new(services::progress())),
        ];
        let mut offer = |wanted: bool, name, version, suite: Box<dyn std::any::Any>| {
            offered.extend(wanted.then_some((name, version, suite)))
        };
        offer(!personality.like_fusion && !personality.like_mlt, "OfxMessageSuite", 2, Box::new(services::messages()));
        offer(personality.overlay != Overlay::None, "OfxInteractSuite", 1, Box::new(services::interacts()));
        offer(personality.overlay == Overlay::DrawSuite, "OfxDrawSuite", 1, Box::new(services::drawing()));
        offer(personality.textures, "OfxImageEffectOpenGLRenderSuite", 1, Box::new(opengl::suite()));
        let props = Props::default();
        props
            .put("OfxPropName", personality.name)
            .put("OfxImageEffectPropTemporalClipAccess", personality.other_frames);
        if !personality.like_fusion {
            (props.put("OfxImageEffectPropSupportsOverlays", personality.overlay != Overlay::None))
                .put("OfxImageEffectPropSupportsTiles", personality.tiles)
                .put("OfxImageEffectPropSupportsMultiResolution", personality.different_sizes)
                .put("OfxImageEffectPropSupportsMultipleClipPARs", personality.different_sizes)
                .put("OfxImageEffectPropOpenGLRenderSupported", if personality.textures { "true" } else { "false" });
        }
        if personality.like_resolve {
            props.put("OfxImageEffectPropColourManagementStyle", "OfxImageEffectColourManagementFull");
        }
        Box::new(Self { props, offered })
    }
}

const DESCRIBED: &str = "OfxPropLabel:s OfxPropShortLabel:s OfxPropLongLabel:s OfxPropPluginDescription:s \
    OfxPropVersionLabel:s OfxImageEffectPluginPropGrouping:s OfxImageEffectPropSupportedContexts:s \
    OfxImageEffectPropSupportedPixelDepths:s OfxImageEffectPluginRenderThreadSafety:s \
    OfxImageEffectPluginPropHostFrameThreading:i OfxImageEffectPropSupportsTiles:i \
    OfxImageEffectPropSupportsMultiResolution:i OfxImageEffectPropMultipleClipDepths:i \
    OfxImageEffectPropSupportsMultipleClipPARs:i OfxImageEffectPropTemporalClipAccess:i \
    OfxImageEffectPropColourManagementStyle:s OfxImageEffectPropColourManagementAvailableConfigs:s \
    OfxImageEffectPropOpenGLRenderSupported:s OfxImageEffectPluginPropOverlayInteractV1:p \
    OfxImageEffectPluginPropOverlayInteractV2:p OfxImageEffectPropClipPreferencesSlaveParam:s \
    OfxImageEffectPluginPropObsolete:i NatronOfxImageEffectPropDeprecated:i";

pub struct Host {
    pub personality: Personality,
    pub plugin_id: String,
    pub major_version: u32,
    entry: Entry,
    library: Library,
    raw: Box<OfxHost>,
    _suites: Box<Suites>,
    _turn: MutexGuard<'static, ()>,
}

/// The bundle's effects, by their index: as new nodes get them, and as projects of 0.1 name them.
/// Version 3 differs from `MORPH`, version 2, only in its defaults.
pub const THIRD_MORPH: c_int = 4;
pub const THIRD_BLEND: c_int = 5;
pub const MORPH: c_int = 2;
pub const BLEND: c_int = 3;
pub const FIRST_MORPH: c_int = 0;
pub const FIRST_BLEND: c_int = 1;

impl Host {
    /// With the morph.
    pub fn load(personality: Personality) -> Self {
        Self::load_effect(personality, MORPH)
    }

    /// With the bundle's effect of this index.
    pub fn load_effect(personality: Personality, index: c_int) -> Self {
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        COMPLAINTS.lock().unwrap().clear();
        let suites = Suites::new(personality);
        let mut raw = Box::new(OfxHost { host: suites.props.handle(), fetchSuite: Some(fetch_suite) });
        // SAFETY: the library is the plug-in, these are the specification's signatures, and the host outlives it.
        let (library, plugin) = unsafe {
            let library = Library::new(native::plugin_file()).unwrap();
            assert_eq!(library.get::<extern "C" fn() -> c_int>("OfxGetNumberOfPlugins").unwrap()(), 6);
            let get = library.get::<extern "C" fn(c_int) -> Option<&'static OfxPlugin>>("OfxGetPlugin").unwrap();
            assert!(get(6).is_none() && get(-1).is_none());
            let plugin = get(index).unwrap();
            plugin.setHost.unwrap()(&raw mut *raw);
            (library, plugin)
        };
        let (plugin_id, entry) = (text(plugin.pluginIdentifier), plugin.mainEntry.unwrap());
        let host = Self {
            personality,
            plugin_id,
            major_version: plugin.pluginVersionMajor,
            entry,
            library,
            raw,
            _suites: suites,
            _turn: turn,
        };
        assert_eq!(host.send("OfxActionLoad"), OK);
        host
    }

    /// Loads the bundle's effect of this index beside the host's own, and unloads it again.
    pub fn visit_effect(&self, index: c_int) {
        // SAFETY: as in `load_effect`.
        let plugin = unsafe {
            let get = self.library.get::<extern "C" fn(c_int) -> Option<&'static OfxPlugin>>("OfxGetPlugin").unwrap();
            let plugin = get(index).unwrap();
            plugin.setHost.unwrap()(std::ptr::from_ref(&*self.raw).cast_mut());
            plugin
        };
        for action in ["OfxActionLoad", "OfxActionUnload", "OfxActionUnload"] {
            assert_eq!(call(plugin.mainEntry.unwrap(), action, null(), None, None), OK);
        }
    }

    /// Sends an action without a handle.
    pub fn send(&self, action: &str) -> OfxStatus {
        call(self.entry, action, null(), None, None)
    }

    fn node(&self, props: Props, is_instance: bool) -> Box<Node> {
        Box::new(Node {
            personality: self.personality,
            props,
            clips: Mutex::default(),
            params: Mutex::default(),
            log: Mutex::default(),
            entry: self.entry,
            is_instance,
            interact: Props::writable("OfxInteractPropSlaveToParam:s"),
        })
    }

    pub fn describe(&self, context: &str) -> Box<Node> {
        let (descriptor, arguments) = (self.node(Props::writable(DESCRIBED), false), Props::default());
        assert_eq!(call(self.entry, "OfxActionDescribe", descriptor.handle(), None, None), OK);
        assert!(descriptor.props.texts("OfxImageEffectPropSupportedContexts").iter().any(|offered| offered == context));
        arguments.put("OfxImageEffectPropContext", context);
        assert_eq!(
            call(self.entry, "OfxImageEffectActionDescribeInContext", descriptor.handle(), Some(&arguments), None),
            OK
        );
        descriptor
    }

    pub fn create(&self, context: &str) -> Box<Node> {
        self.reopen(context, &[])
    }

    /// A new instance with the values of a saved project.
    pub fn reopen(&self, context: &str, saved: &[(String, Setting)]) -> Box<Node> {
        let descriptor = self.describe(context);
        let node = self.node(descriptor.props.copy("OfxPropInstanceData:p"), true);
        node.props.put("OfxImageEffectPropContext", context).put_all("OfxImageEffectPropProjectSize", PROJECT);
        *node.params.lock().unwrap() =
            descriptor.params.lock().unwrap().iter().map(|param| param.instantiate(&node)).collect();
        for clip in descriptor.clips.lock().unwrap().iter() {
            let clip = Clip {
                name: clip.name.clone(),
                props: clip.props.copy(""),
                footage: Mutex::default(),
                node: node.handle() as usize,
            };
            clip.props.put("OfxImageClipPropConnected", clip.name == "Output" || self.personality.like_resolve);
            node.clips.lock().unwrap().push(Arc::new(clip));
        }
        saved.iter().for_each(|(name, setting)| *node.param(name).setting.lock().unwrap() = setting.clone());
        let page = self.personality.page.map(|page| {
            let arguments = Props::default();
            arguments.put("OfxImageEffectPropResolvePage", page);
            arguments
        });
        assert_eq!(call(self.entry, "OfxActionCreateInstance", node.handle(), page.as_ref(), None), OK);
        if self.personality.overlay != Overlay::None {
            node.interact.put("OfxPropEffectInstance", node.handle());
            assert!(["OfxActionDescribe", "OfxActionCreateInstance"].iter().all(|action| node.overlay(
                action,
                glam::DVec2::ONE,
                |_| ()
            )));
        }
        node
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        let status = self.send("OfxActionUnload");
        assert!(status == OK || std::thread::panicking());
    }
}
