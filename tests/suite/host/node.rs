//! An effect's descriptor or instance, and what an artist does with it.

use std::collections::BTreeMap;
use std::ffi::{CString, c_void};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use glam::DVec2;
use halfway::Depth;

use super::images::{Clip, Footage, Image, JOB, Job};
use super::opengl::OpenGl;
use super::params::{Param, Setting};
use super::personality::{Overlay, Personality};
use super::props::Props;
use super::services::Drawn;
use super::undo::Step;
use super::{Entry, OK, call, sys::*};
use crate::common::Raster;

/// What the plug-in has done to the host, and how the host should answer.
#[derive(Default)]
pub struct Log {
    pub messages: Vec<String>,
    /// The messages that are only for the log.
    pub logged: Vec<String>,
    pub posted: bool,
    /// Renders that showed progress, which a full solve does and nothing else.
    pub solves: usize,
    pub progress: Vec<f64>,
    pub open_progress: i32,
    pub cancel_after: Option<f64>,
    pub abort_polls: usize,
    pub abort_after: Option<usize>,
    pub lent_images: i32,
    /// The clip and the time of each input's image that was asked for.
    pub fetched: Vec<(String, f64)>,
    /// Spent in render actions, and the part of that in which the host was making images.
    pub rendering: Duration,
    pub lending: Duration,
    /// The frame that the artist is on, if it is not the first.
    pub playhead: Option<f64>,
    pub open_edits: i32,
    /// Whether the open edit has changed anything.
    pub is_step_begun: bool,
    pub is_in_overlay: bool,
    pub undo_steps: Vec<Step>,
    pub redo_steps: Vec<Step>,
    /// During a render in Natron, what the parameters that have been set since still seem to hold.
    pub held_back: Option<BTreeMap<String, Setting>>,
    /// Whether the first change to Natron's undo label during this render counted as the artist's.
    pub is_label_artists: Option<bool>,
    /// Makes the host refuse to tell the times of keys.
    pub hides_keys: bool,
    pub drawn: Vec<Drawn>,
}

pub struct Node {
    pub personality: Personality,
    pub props: Props,
    pub clips: Mutex<Vec<Arc<Clip>>>,
    pub params: Mutex<Vec<Arc<Param>>>,
    pub log: Mutex<Log>,
    pub(super) entry: Entry,
    pub(super) is_instance: bool,
    pub(super) interact: Props,
}

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub time: f64,
    pub scale: f64,
    /// What the arguments say, if it is not the truth.
    pub claimed_scale: Option<f64>,
    pub window: Option<[i32; 4]>,
    pub depth: Option<Depth>,
    pub interactive: bool,
    pub thumbnail: bool,
    pub opengl: Option<&'a OpenGl>,
}

const COUNTED: &str = "HalfwayPropCounts:d HalfwayPropCachedBytes:d";

pub const WHOLE: Request = Request {
    time: 1.0,
    scale: 1.0,
    claimed_scale: None,
    window: None,
    depth: None,
    interactive: false,
    thumbnail: false,
    opengl: None,
};

impl Node {
    pub fn handle(&self) -> *const c_void {
        std::ptr::from_ref(self).cast()
    }

    pub fn find_param(&self, name: &str) -> Option<Arc<Param>> {
        self.params.lock().unwrap().iter().find(|param| param.name == name).cloned()
    }

    pub fn param(&self, name: &str) -> Arc<Param> {
        self.find_param(name).unwrap_or_else(|| panic!("there is no parameter {name}"))
    }

    pub fn find_clip(&self, name: &str) -> Option<Arc<Clip>> {
        self.clips.lock().unwrap().iter().find(|clip| clip.name == name).cloned()
    }

    pub fn log(&self) -> std::sync::MutexGuard<'_, Log> {
        self.log.lock().unwrap()
    }

    /// Sends an action at a time. `writable` lists what the plug-in may answer.
    pub fn ask(&self, action: &str, time: f64, writable: &str) -> (OfxStatus, Props) {
        let (arguments, results) = (Props::default(), Props::writable(writable));
        arguments.put("OfxPropTime", time).put_all("OfxImageEffectPropRenderScale", [1.0; 2]);
        (call(self.entry, action, self.handle(), Some(&arguments), Some(&results)), results)
    }

    /// Bytes hashed, uploaded and read back, submissions, waits and large allocations, since the plug-in was loaded.
    pub fn work_done(&self) -> [f64; 6] {
        self.ask("HalfwayActionCountWork", 1.0, COUNTED).1.numbers("HalfwayPropCounts").try_into().unwrap()
    }

    pub fn cached_bytes(&self) -> f64 {
        self.ask("HalfwayActionCountWork", 1.0, COUNTED).1.numbers("HalfwayPropCachedBytes")[0]
    }

    pub fn begin_sequence(&self, frames: [f64; 2]) {
        let arguments = Props::default();
        arguments.put_all("OfxImageEffectPropFrameRange", frames);
        call(self.entry, "OfxImageEffectActionBeginSequenceRender", self.handle(), Some(&arguments), None);
    }

    pub(super) fn now(&self) -> f64 {
        self.log().playhead.unwrap_or(1.0)
    }

    pub fn go_to(&self, time: f64) {
        self.log().playhead = Some(time);
    }

    pub fn text(&self, name: &str) -> String {
        self.param(name).setting.lock().unwrap().text.to_str().unwrap().to_owned()
    }

    pub fn notify(&self, name: &str, reason: &str) {
        self.notify_at(name, reason, self.now());
    }

    pub(super) fn notify_at(&self, name: &str, reason: &str, time: f64) {
        if !self.personality.like_mlt {
            let arguments = Props::default();
            arguments.put("OfxPropName", name).put("OfxPropChangeReason", reason).put("OfxPropTime", time);
            let status = call(self.entry, "OfxActionInstanceChanged", self.handle(), Some(&arguments), None);
            assert!([OK, kOfxStatReplyDefault].contains(&status));
            self.end_action();
        }
    }

    pub fn press(&self, name: &str) {
        self.param(name);
        self.notify(name, "OfxChangeUserEdited");
    }

    pub fn set(&self, name: &str, value: impl Into<f64>) {
        self.set_place(name, DVec2::splat(value.into()));
    }

    pub fn set_place(&self, name: &str, place: DVec2) {
        self.param(name).setting.lock().unwrap().numbers = place.to_array();
        self.press(name);
    }

    pub fn set_text(&self, name: &str, text: &str) {
        self.param(name).setting.lock().unwrap().text = CString::new(text).unwrap();
        self.press(name);
    }

    /// Picks the option whose label starts like this.
    pub fn choose(&self, name: &str, label: &str) {
        let options = self.param(name).props.texts("OfxParamPropChoiceOption");
        self.set(name, options.iter().position(|option| option.starts_with(label)).unwrap() as i32);
    }

    pub fn key(&self, name: &str, time: f64, value: DVec2) {
        self.param(name).setting.lock().unwrap().key(time, value.to_array());
    }

    pub fn get(&self, name: &str) -> DVec2 {
        self.param(name).setting.lock().unwrap().at(1.0).into()
    }

    pub fn is_shown(&self, name: &str) -> bool {
        !self.param(name).props.is_on("OfxParamPropSecret")
    }

    pub fn is_enabled(&self, name: &str) -> bool {
        self.param(name).props.numbers("OfxParamPropEnabled") != [0.0]
    }

    /// What a project file would hold.
    pub fn saved(&self) -> Vec<(String, Setting)> {
        let params = self.params.lock().unwrap();
        let persistent = params.iter().filter(|param| param.props.numbers("OfxParamPropPersistant") != [0.0]);
        persistent.map(|param| (param.name.clone(), param.setting.lock().unwrap().clone())).collect()
    }

    pub fn connect(&self, name: &str, footage: Option<Footage>) {
        let clip = self.find_clip(name).unwrap();
        let footage = footage.map(|footage| match footage {
            Footage { components: "RGB", color, .. } if self.personality.like_nuke => Footage {
                components: "RGBA",
                color: Arc::new(move |place, time| color(place, time).with_w(0.0)),
                ..footage
            },
            other => other,
        });
        clip.props.put("OfxImageClipPropConnected", footage.is_some() || self.personality.like_resolve);
        if let Some(footage) = &footage {
            clip.props.put("OfxImagePropPixelAspectRatio", footage.aspect);
            clip.props.put("OfxImageEffectPropComponents", format!("OfxImageComponent{}", footage.components).as_str());
        }
        *clip.footage.lock().unwrap() = footage;
        self.notify(name, "OfxChangeUserEdited");
    }

    /// As Natron tells it.
    pub fn set_format(&self, name: &str, format: [i32; 4]) {
        self.find_clip(name).unwrap().props.put_all("OfxImageClipPropFormat", format);
    }

    pub fn preferences(&self, time: f64) -> Props {
        let writable = "OfxImageClipPropComponents_:s OfxImageClipPropPAR_:d OfxImageEffectPropPreMultiplication:s \
                        OfxImageClipPropPreferredColourspaces_:s OfxImageEffectFrameVarying:i OfxImageClipPropFormat:i";
        self.ask("OfxImageEffectActionGetClipPreferences", time, writable).1
    }

    /// Asks for the output's region and preferences, as a host does before it renders.
    fn negotiate(&self, time: f64) -> Footage {
        let region =
            self.ask("OfxImageEffectActionGetRegionOfDefinition", time, "OfxImageEffectPropRegionOfDefinition:d").1;
        let preferences = self.preferences(time);
        let first = self.clips.lock().unwrap().iter().find_map(|clip| clip.footage.lock().unwrap().clone());
        let mut output = first.unwrap_or(Footage::still(1.0, 1.0, |_| glam::Vec4::ZERO));
        output.region = region.numbers("OfxImageEffectPropRegionOfDefinition").try_into().unwrap_or(output.region);
        if preferences.text("OfxImageClipPropComponents_Output") == "OfxImageComponentRGBA" {
            output.components = "RGBA";
        }
        self.find_clip("Output").unwrap().props.put("OfxImagePropPixelAspectRatio", output.aspect);
        output
    }

    pub fn try_render(&self, request: Request) -> Result<Raster, OfxStatus> {
        let (status, raster) = self.render_anyhow(request);
        if status == OK { Ok(raster) } else { Err(status) }
    }

    /// With what the plug-in has left in the output, whatever its status.
    pub fn render_anyhow(&self, request: Request) -> (OfxStatus, Raster) {
        let output = self.negotiate(request.time);
        assert!(!(self.personality.like_nuke && self.log().posted), "a posted message blocks the render");
        let whole = output.bounds(request.scale);
        let window = request.window.unwrap_or(whole);
        // A tile's image is a little larger than its window.
        let bounds =
            if request.window.is_some() { [window[0] - 1, window[1] - 2, window[2] + 3, window[3] + 1] } else { whole };
        let job = Job {
            scale: request.scale,
            depth: request.depth.unwrap_or(self.personality.depths[0]),
            output: std::ptr::null_mut(),
        };
        let mut image = Image::new(self, &output, bounds, job);
        let arguments = Props::default();
        arguments.put("OfxPropTime", request.time).put_all("OfxImageEffectPropRenderWindow", window);
        arguments.put_all("OfxImageEffectPropRenderScale", [request.claimed_scale.unwrap_or(request.scale); 2]);
        if !self.personality.like_fusion {
            arguments.put("OfxImageEffectPropInteractiveRenderStatus", request.interactive);
            arguments.put("OfxImageEffectPropOpenGLEnabled", request.opengl.is_some());
            arguments.put("OfxImageEffectPropThumbnailRender", if request.thumbnail { "true" } else { "false" });
        }
        let idle = JOB.replace(Job { output: image.props.handle(), ..job });
        let mut status = OK;
        let mut render = || {
            let start = Instant::now();
            status = call(self.entry, "OfxImageEffectActionRender", self.handle(), Some(&arguments), None);
            self.log().rendering += start.elapsed();
        };
        let (width, height) = ((bounds[2] - bounds[0]) as usize, (bounds[3] - bounds[1]) as usize);
        // Natron names the output's texture, and may have lost its binding while it rendered an input.
        let names_target = self.personality.is_natron();
        let drawn = request.opengl.map(|opengl| {
            opengl.draw_with(width, height, !names_target, |target| {
                if names_target {
                    image.props.put("OfxImageEffectPropOpenGLTextureIndex", target);
                    image.props.put("OfxImageEffectPropOpenGLTextureTarget", glow::TEXTURE_2D as i32);
                }
                opengl.lending_textures(&mut render);
            })
        });
        let raster = drawn.unwrap_or_else(|| {
            render();
            image.take(window)
        });
        JOB.set(idle);
        (status, raster)
    }

    pub fn render(&self, request: Request) -> Raster {
        self.try_render(request)
            .unwrap_or_else(|status| panic!("{}: status {status}, {:?}", self.personality.name, self.log().messages))
    }

    /// Sends an action to the overlay, and returns whether it was used.
    pub fn overlay(&self, action: &str, pixel: DVec2, more: impl FnOnce(&Props)) -> bool {
        let version = if self.personality.overlay == Overlay::DrawSuite { 2 } else { 1 };
        let entry = self.props.all(&format!("OfxImageEffectPluginPropOverlayInteractV{version}"));
        let [super::props::Value::Pointer(address)] = entry[..] else { panic!("there is no overlay") };
        // SAFETY: the plug-in gave this address as an entry point.
        let entry = unsafe { std::mem::transmute::<usize, Entry>(address) };
        let arguments = Props::default();
        // Resolve's own pages say the same at any zoom.
        let pixel = if self.personality.like_resolve { DVec2::ONE } else { pixel };
        arguments.put("OfxPropTime", self.now()).put_all("OfxInteractPropPixelScale", pixel.to_array());
        arguments.put_all("OfxImageEffectPropRenderScale", [1.0; 2]).put("OfxPropEffectInstance", self.handle());
        if version == 2 && action.ends_with("Draw") {
            arguments.put("OfxInteractPropDrawContext", self.handle());
        }
        more(&arguments);
        self.log().is_in_overlay = true;
        let status = call(entry, action, self.interact.handle().cast(), Some(&arguments), None);
        self.log().is_in_overlay = false;
        assert!([OK, kOfxStatReplyDefault].contains(&status), "{action} gave {status}");
        self.end_action();
        status == OK
    }

    /// `what` is Down, Motion or Up.
    pub fn pen(&self, what: &str, place: DVec2) -> bool {
        let at = |arguments: &Props| _ = arguments.put_all("OfxInteractPropPenPosition", place.to_array());
        self.overlay(&format!("OfxInteractActionPen{what}"), DVec2::ONE, at)
    }

    pub fn stroke(&self, from: DVec2, to: DVec2) {
        self.pen("Down", from);
        self.pen("Motion", from.midpoint(to));
        self.pen("Motion", to);
        self.pen("Up", to);
    }

    pub fn type_key(&self, key: u32) -> bool {
        let is_used = self.move_key("Down", key);
        self.move_key("Up", key);
        is_used
    }

    /// `what` is Down or Up.
    pub fn move_key(&self, what: &str, key: u32) -> bool {
        let name_key = |arguments: &Props| _ = arguments.put("kOfxPropKeySym", key as i32);
        self.overlay(&format!("OfxInteractActionKey{what}"), DVec2::ONE, name_key)
    }

    pub fn drawing(&self, pixel: DVec2) -> Vec<Drawn> {
        self.overlay("OfxInteractActionDraw", pixel, |_| ());
        std::mem::take(&mut self.log().drawn)
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.is_instance && !std::thread::panicking() {
            // Natron destroys the overlay from inside the effect's own destructor.
            self.clips.lock().unwrap().clear();
            self.params.lock().unwrap().clear();
            if self.personality.overlay != Overlay::None {
                self.overlay("OfxActionDestroyInstance", DVec2::ONE, |_| ());
            }
            assert_eq!(call(self.entry, "OfxActionDestroyInstance", self.handle(), None, None), OK);
            let log = self.log();
            assert_eq!(
                [log.lent_images, log.open_edits, log.open_progress],
                [0; 3],
                "images, edits or progress were left open"
            );
        }
    }
}
