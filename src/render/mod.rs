//! Transition rates and the fragment pass.

mod blended;
mod deformed;
mod finish;
mod frame;
pub mod gallery;
mod inked;
pub mod letters;
pub mod marks;
mod masking;
mod native;
mod prepared;
mod rate_field;
mod rates;
mod readback;
mod solid;
mod staged;
mod surface;
mod warped;
mod wipe;

pub use blended::{Averaged, Blended, Contribution, MOST_PICTURES};
pub use deformed::Deformed;
pub use finish::Finish;
pub use frame::{Frame, faded, over, tinted};
pub use inked::{InkContent, Inked};
pub use masking::Masking;
pub use prepared::{Backdrop, Prepared, Spread};
pub use rate_field::{RateField, RateLayout};
pub use rates::{Rates, curves, parting, unwarped_input};
pub use readback::{copy_placed, draw_to_memory};
pub use solid::Solid;
pub use staged::Figure;
pub use warped::{Content, Mixing, Pictures, Warped};
