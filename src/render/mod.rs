//! Transition rates and the fragment pass.

mod frame;
mod rates;
mod readback;

pub use frame::{Frame, Inspection, Prepared, Subject};
pub use rates::{Rates, untouched_input};
pub use readback::{copy_placed, draw_to_memory};
