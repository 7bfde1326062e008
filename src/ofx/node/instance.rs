//! What the plug-in remembers of one node between actions. None of it reaches the pixels of a final render.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::context::{Context, Kind};
use super::feedback::{Feedback, Shown};
use super::last_render::LastRender;
use super::parameters::Parameters;
use super::session::Session;
use crate::ofx::binding::names::*;
use crate::ofx::binding::{Action, Contexts, Effect};
use crate::ofx::host::Host;
use crate::panics::lock;

pub struct Instance {
    pub host: Host,
    pub context: Context,
    pub last_render: Mutex<Option<LastRender>>,
    pub session: Mutex<Session>,
    pub opengl: Contexts,
    shown: Shown,
}

/// The host keeps a number and not a pointer, so a stale or missing one can do no harm.
static INSTANCES: Mutex<BTreeMap<usize, Arc<Instance>>> = Mutex::new(BTreeMap::new());
static NEXT_NUMBER: AtomicUsize = AtomicUsize::new(1);

fn number(effect: Effect) -> Option<usize> {
    effect.props.pointer(kOfxPropInstanceData).map(<*mut _>::addr)
}

impl Instance {
    pub fn create(Action { effect, .. }: Action, kind: Kind) -> Arc<Self> {
        let has_second_clip = || effect.clips.get(kOfxImageEffectTransitionSourceToClipName).is_some();
        let by_clips = || if has_second_clip() { Context::General } else { Context::Filter };
        let instance = Arc::new(Self {
            host: Host::of(effect.suites),
            context: kind.context_in(effect.props).unwrap_or_else(by_clips),
            last_render: Mutex::default(),
            session: Mutex::default(),
            opengl: Contexts::default(),
            shown: Shown::default(),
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

    pub fn of(action: Action, kind: Kind) -> Arc<Self> {
        Self::find(action.effect).unwrap_or_else(|| Self::create(action, kind))
    }

    pub fn destroy(effect: Effect) {
        number(effect).and_then(|number| lock(&INSTANCES).remove(&number));
    }

    pub fn destroy_all() {
        lock(&INSTANCES).clear();
    }

    pub fn parameters<'a>(&self, action: Action<'a>) -> Parameters<'a> {
        Parameters { params: action.effect.params, host: self.host, context: self.context }
    }

    pub fn feedback<'a>(&'a self, action: Action<'a>) -> Feedback<'a> {
        let obeys_cancel = !self.host.quirks.stray_cancels || action.name == kOfxActionInstanceChanged;
        Feedback { reporter: action.effect.reporter, shown: &self.shown, obeys_cancel }
    }
}
