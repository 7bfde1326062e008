//! What the plug-in remembers of one node between actions. None of it reaches the pixels of a final render.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::binding::names::*;
use super::binding::{Contexts, Effect, Props, Severity};
use super::geometry::Layout;
use super::overlay::Session;
use crate::meaning::Model;
use crate::morph::Survey;
use crate::panics::lock;
use crate::settings::Settings;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    General,
    Transition,
    Filter,
}

impl Context {
    pub const ALL: [Self; 3] = [Self::General, Self::Transition, Self::Filter];

    pub fn name(self) -> &'static std::ffi::CStr {
        match self {
            Self::General => kOfxImageEffectContextGeneral,
            Self::Transition => kOfxImageEffectContextTransition,
            Self::Filter => kOfxImageEffectContextFilter,
        }
    }

    pub fn of(props: Props) -> Option<Self> {
        Self::ALL.into_iter().find(|context| props.is(kOfxImageEffectPropContext, context.name()))
    }
}

/// The last render, for the overlay, which may not ask for regions or images while it draws.
#[derive(Clone)]
pub struct Snapshot {
    /// When the match is known to be right. A render that needed none leaves the last one, as a best guess.
    pub time: Option<f64>,
    pub layout: Layout,
    pub survey: Arc<Survey>,
}

pub struct Instance {
    pub context: Context,
    pub snapshot: Mutex<Option<Snapshot>>,
    pub session: Mutex<Session>,
    pub contexts: Contexts,
    pub shows_progress: AtomicBool,
    message: Mutex<Option<String>>,
}

/// The host keeps a number and not a pointer, so a stale or missing one can do no harm.
static INSTANCES: Mutex<BTreeMap<usize, Arc<Instance>>> = Mutex::new(BTreeMap::new());
static NEXT_NUMBER: AtomicUsize = AtomicUsize::new(1);

fn number(effect: Effect) -> Option<usize> {
    effect.props.pointer(kOfxPropInstanceData).map(<*mut _>::addr)
}

impl Instance {
    pub fn create(effect: Effect) -> Arc<Self> {
        let by_clips = || {
            if effect.clip(kOfxImageEffectTransitionSourceToClipName).is_some() {
                Context::General
            } else {
                Context::Filter
            }
        };
        let instance = Arc::new(Self {
            context: Context::of(effect.props).unwrap_or_else(by_clips),
            snapshot: Mutex::default(),
            session: Mutex::default(),
            contexts: Contexts::default(),
            shows_progress: AtomicBool::default(),
            message: Mutex::default(),
        });
        let number = NEXT_NUMBER.fetch_add(1, Ordering::Relaxed);
        if effect.props.set(kOfxPropInstanceData, std::ptr::without_provenance_mut(number)) {
            lock(&INSTANCES).insert(number, Arc::clone(&instance));
        }
        instance
    }

    pub fn find(effect: Effect) -> Option<Arc<Self>> {
        number(effect).and_then(|number| lock(&INSTANCES).get(&number).cloned())
    }

    pub fn of(effect: Effect) -> Arc<Self> {
        Self::find(effect).unwrap_or_else(|| Self::create(effect))
    }

    pub fn destroy(effect: Effect) {
        number(effect).and_then(|number| lock(&INSTANCES).remove(&number));
    }

    pub fn destroy_all() {
        lock(&INSTANCES).clear();
    }

    /// Puts a message on the node. Where that would be a dialog, the same one is not repeated for each frame.
    pub fn report(&self, effect: Effect, severity: Severity, text: &str) {
        let text = format!("Halfway: {text}");
        let repeated = lock(&self.message).replace(text.clone()).is_some_and(|last| last == text);
        if !effect.post(severity, &text) && !repeated {
            effect.tell(severity, &text);
        }
    }

    /// Keeps a warning on the node while it does without the model. A host that would show a dialog gets only one.
    pub fn warn_of_model(&self, effect: Effect, model: &Model, settings: &Settings) {
        let Some(warning) = model.standing_warning(settings) else { return };
        let (text, is_first) = (format!("Halfway: {warning}"), model.take_warning().is_some());
        if effect.post(Severity::Warning, &text) {
            *lock(&self.message) = Some(text);
        } else if is_first {
            effect.tell(Severity::Warning, &text);
        }
    }

    /// Puts a warning on the node, and never in a dialog.
    pub fn post_quietly(&self, effect: Effect, text: &str) {
        let text = format!("Halfway: {text}");
        effect.post(Severity::Warning, &text);
        *lock(&self.message) = Some(text);
    }

    /// Takes the message off the node. Nuke will not render while one stands, so every chance to retry calls this.
    pub fn unblock(&self, effect: Effect) {
        if lock(&self.message).is_some() {
            effect.clear_post();
        }
    }

    pub fn recovered(&self, effect: Effect) {
        if lock(&self.message).take().is_some() {
            effect.clear_post();
        }
    }
}
