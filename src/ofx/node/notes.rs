//! What renders leave for the overlay, the buttons and the status.
//!
//! A host may keep one instance of a node for its window and make others for renders. They find each other by a
//! hidden parameter that holds a random id.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};

use super::blend_notes::BlendNotes;
use super::drawing::FollowedEnds;
use super::last_render::LastRender;
use super::names::NODE_ID;
use super::parameters::Parameters;
use super::session::Session;
use super::status::Status;
use crate::panics::lock;

#[derive(Clone, Default)]
pub struct Notes {
    pub last_render: Option<LastRender>,
    pub followed: Option<Arc<FollowedEnds>>,
    pub blend: Option<Arc<BlendNotes>>,
    pub status: Status,
}

/// What the artist is in the middle of.
#[derive(Clone, Copy, Default)]
pub struct Activity {
    pub is_pen_down: bool,
    pub has_open_shape: bool,
}

/// What all instances of one node share.
#[derive(Default)]
struct Page {
    notes: Mutex<Notes>,
    activity: Mutex<Activity>,
}

static PAGES: Mutex<BTreeMap<String, Weak<Page>>> = Mutex::new(BTreeMap::new());

/// One instance's way to its node's notes.
#[derive(Default)]
pub struct Notebook {
    page: Mutex<Arc<Page>>,
    /// A pasted node has the id of the one that it was copied from. Until it has its own, its own renders count first.
    own: Mutex<Option<Notes>>,
    has_own_id: AtomicBool,
}

fn node_id(parameters: Parameters) -> String {
    parameters.params.get(NODE_ID.id, 0.0).unwrap_or_default()
}

impl Notebook {
    /// Turns to the page of the node's present id.
    pub(super) fn open(&self, parameters: Parameters) -> &Self {
        let (id, pages) = (node_id(parameters), &mut *lock(&PAGES));
        if let Some(page) = pages.get(&id).and_then(Weak::upgrade) {
            *lock(&self.page) = page;
        } else if !id.is_empty() {
            let page = Arc::new(Page { notes: Mutex::new(self.read()), ..Page::default() });
            pages.retain(|_, page| page.strong_count() > 0);
            pages.insert(id, Arc::downgrade(&page));
            *lock(&self.page) = page;
        }
        self
    }

    /// Gives the node an id if it has none, or with `is_edited` if this instance has not yet made one. It sets a
    /// parameter, which a render may not.
    pub fn claim_id(&self, parameters: Parameters, is_edited: bool) {
        if (is_edited || node_id(parameters).is_empty()) && !self.has_own_id.swap(true, Ordering::SeqCst) {
            parameters
                .unrecorded()
                .set_text(NODE_ID, format!("{:016x}", RandomState::new().hash_one(std::time::SystemTime::now())));
            self.open(parameters);
            lock(&self.own).take();
        }
    }

    fn page(&self) -> Arc<Page> {
        Arc::clone(&lock(&self.page))
    }

    pub fn read(&self) -> Notes {
        let own = lock(&self.own).clone();
        own.unwrap_or_else(|| lock(&self.page().notes).clone())
    }

    pub fn write(&self, change: impl FnOnce(&mut Notes)) {
        let mut notes = self.read();
        change(&mut notes);
        *lock(&self.own) = (!self.has_own_id.load(Ordering::SeqCst)).then(|| notes.clone());
        *lock(&self.page().notes) = notes;
    }

    pub fn activity(&self) -> Activity {
        *lock(&self.page().activity)
    }

    pub fn note_activity(&self, session: &Session) {
        *lock(&self.page().activity) =
            Activity { is_pen_down: session.gesture.is_some(), has_open_shape: session.open_shape.is_some() };
    }
}
