//! What the plug-in remembers of one node between actions. While the inputs stay the same, none of it shows in a
//! final render.

use std::collections::BTreeMap;
use std::ffi::CStr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::blend_node::BlendNode;
use super::clips;
use super::context::{Context, EffectKind};
use super::feedback::{Feedback, Shown};
use super::journal::Journal;
use super::notes::Notebook;
use super::parameters::Parameters;
use super::recollection::Recollection;
use super::session::Session;
use super::snapshot::Node;
use super::store::Store;
use crate::morph::Trail;
use crate::ofx::binding::names::*;
use crate::ofx::binding::{Action, Contexts, Effect, Props};
use crate::ofx::host::Host;
use crate::panics::lock;

pub struct Instance {
    pub host: Host,
    pub context: Context,
    pub session: Mutex<Session>,
    pub opengl: Contexts,
    pub recollection: Recollection,
    pub trail: Trail,
    notebook: Notebook,
    journal: Journal,
    shown: Shown,
}

const RESOLVE_PAGE: &CStr = c"OfxImageEffectPropResolvePage";

/// The host keeps a number and not a pointer, so a stale or missing one can do no harm.
static INSTANCES: Mutex<BTreeMap<usize, Arc<Instance>>> = Mutex::new(BTreeMap::new());
static NEXT_NUMBER: AtomicUsize = AtomicUsize::new(1);

fn number(effect: Props) -> Option<usize> {
    effect.pointer(kOfxPropInstanceData).map(<*mut _>::addr)
}

impl Instance {
    pub fn create(Action { effect, arguments, .. }: Action, kind: EffectKind) -> Arc<Self> {
        let has_second_clip = || effect.clips.get(kOfxImageEffectTransitionSourceToClipName).is_some();
        let by_clips = || if has_second_clip() { Context::General } else { Context::Filter };
        let (host, page) =
            (Host::of(effect.suites), arguments.text(RESOLVE_PAGE).or_else(|| effect.props.text(RESOLVE_PAGE)));
        let instance = Arc::new(Self {
            host: Host { quirks: host.quirks.on_page(page.as_deref()), ..host },
            context: kind.context_in(effect.props).unwrap_or_else(by_clips),
            notebook: Notebook::default(),
            journal: Journal::default(),
            session: Mutex::default(),
            opengl: Contexts::default(),
            shown: Shown::default(),
            recollection: Recollection::default(),
            trail: Trail::default(),
        });
        let number = NEXT_NUMBER.fetch_add(1, Ordering::Relaxed);
        if effect.props.set(kOfxPropInstanceData, std::ptr::without_provenance_mut(number)) {
            lock(&INSTANCES).insert(number, Arc::clone(&instance));
        }
        instance
    }

    pub fn find(effect: Effect) -> Option<Arc<Self>> {
        number(effect.props).and_then(|number| lock(&INSTANCES).get(&number).cloned())
    }

    pub fn of(action: Action, kind: EffectKind) -> Arc<Self> {
        Self::find(action.effect).unwrap_or_else(|| Self::create(action, kind))
    }

    pub fn destroy(effect: Props) {
        number(effect).and_then(|number| lock(&INSTANCES).remove(&number));
    }

    pub fn destroy_all() {
        lock(&INSTANCES).clear();
    }

    pub fn parameters<'a>(&'a self, action: Action<'a>) -> Parameters<'a> {
        let (Effect { params, clips, .. }, to) = (action.effect, kOfxImageEffectTransitionSourceToClipName);
        let has_to = || match self.host.quirks.always_connected {
            true => clips::is_fed(clips, to),
            false => clips.get(to).is_some_and(|clip| clip.is_connected()),
        };
        let lacks_to_clip = self.context == Context::General && !has_to();
        let is_in_overlay = action.name.to_bytes().starts_with(b"OfxInteractAction");
        let is_of_artist = is_in_overlay || action.name == kOfxActionInstanceChanged;
        let journal = Some(&self.journal).filter(|_| is_of_artist && self.host.quirks.own_undo_steps);
        let params = Store { host: params, journal, is_in_overlay, is_recorded: true };
        Parameters { params, host: self.host, context: self.context, lacks_to_clip }
    }

    pub fn notebook(&self, action: Action) -> &Notebook {
        self.notebook.open(self.parameters(action))
    }

    /// The node as the artist sees it: with its points where the last render has followed them to.
    pub fn node_on_show(&self, action: Action) -> Node {
        self.parameters(action).node(action.time()).followed(self.notebook(action).read().followed.as_deref())
    }

    /// The same for a blend, with the indices of its inputs that have pictures.
    pub fn blend_on_show(&self, action: Action) -> (BlendNode, Vec<usize>) {
        let (mut node, notes) = (self.parameters(action).blend_node(action.time()), self.notebook(action).read().blend);
        notes.iter().for_each(|notes| notes.follow(&mut node));
        let sources = notes.map_or_else(|| node.fed_sources(action.effect.clips), |notes| notes.sources.clone());
        (node, sources)
    }

    pub fn show_relevant(&self, action: Action) {
        let (parameters, time, clips) = (self.parameters(action), action.time(), action.effect.clips);
        if self.context == Context::Blend {
            return parameters.show_relevant_to_blend(time, clips);
        }
        let selected = lock(&self.session).selected;
        parameters.show_relevant(&parameters.node(time), selected, clips);
    }

    /// Makes the panel show the selected shape's attributes, after its line of the list has changed.
    pub fn show_selected_style(&self, action: Action) {
        let (parameters, session) = (self.parameters(action), lock(&self.session).clone());
        if let Some(drawing) = parameters.drawing(action.time()).ok().filter(|_| self.context != Context::Blend)
            && let Some(index) = session.selected_shape(&drawing)
        {
            parameters.show_style(&drawing.shapes[index].style, true);
        }
    }

    pub fn feedback<'a>(&'a self, action: Action<'a>) -> Feedback<'a> {
        let obeys_cancel = !self.host.quirks.stray_cancels || action.name == kOfxActionInstanceChanged;
        Feedback { reporter: action.effect.reporter, shown: &self.shown, obeys_cancel }
    }
}
