//! Transition rates and the fragment pass.

mod frame;
mod rates;
mod readback;

pub use frame::{Frame, Stock};
pub use rates::Rates;
pub use readback::{copy_placed, draw_to_memory};
