//! A node: the names of its clips and parameters, their values at one frame, and what is kept between actions.
//!
//! No parameter is read or set outside this folder.

mod attributes;
pub mod blend_names;
mod blend_node;
mod blend_notes;
pub mod blend_points;
pub mod clips;
mod context;
mod controls;
mod drawing;
mod examples;
mod feedback;
mod instance;
mod keyframes;
mod last_render;
mod more_pairs;
pub mod names;
mod notes;
pub mod pairs;
mod parameters;
mod recollection;
mod relevance;
mod saved_match;
mod session;
mod shape_list;
mod snapshot;
mod status;
mod tools;
mod tracked_marks;
mod wiring;
mod work;
mod write_back;

pub use attributes::{attribute_id, offered_attributes, restyled, style_for_new};
pub use blend_node::BlendNode;
pub use blend_notes::BlendNotes;
pub use clips::ClipFrame;
pub use context::{Context, Edition, Kind};
pub use controls::switch_id;
pub use drawing::{Drawing, FollowedEnds};
pub use examples::{METHODS, part_id};
pub use feedback::Feedback;
pub use instance::Instance;
pub use last_render::{LastRender, matched_pair};
pub use notes::{Notebook, Notes};
pub use pairs::{End, Slot};
pub use parameters::Parameters;
pub use recollection::{Recollection, Seen, SeenFrames};
pub use saved_match::SavedMatch;
pub use session::{Gesture, Session, Steering};
pub use snapshot::Node;
pub use status::Status;
pub use tools::{EDITED_CURVES, TOOLS, Tool};
pub use tracked_marks::PIXEL_PARTS;
pub use wiring::{SecondPicture, Wiring};
pub use work::CLOSED_KINDS;
