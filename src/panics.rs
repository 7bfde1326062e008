//! Keeping a panic inside the library, and silent, when a foreign program has called it.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static CONTAINED: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`, and turns a panic into a message for the artist.
pub fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    // The shared library has its own copy of the standard library, so this is not the host's hook.
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| if CONTAINED.get() { log::error!("{info}") } else { usual(info) }));
    });
    let outer = CONTAINED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    CONTAINED.set(outer);
    result.map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        format!("internal error, please report it: {}", text.unwrap_or("unknown"))
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_becomes_a_message() {
        let message = super::contain(|| panic!("row {} is missing", 7)).unwrap_err();
        assert!(message.ends_with("row 7 is missing"), "{message}");
    }
}
