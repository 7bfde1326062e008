//! Putting off Ctrl-C, a closed terminal and requests to terminate while a file is half written.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

struct Signals {
    act_at_once: Arc<AtomicBool>,
    /// Zero, or the signal that was put off.
    pending: Arc<AtomicUsize>,
}

/// None if it is ignored, as under `nohup`, where a handler would let it end the command.
#[cfg(unix)]
#[expect(unsafe_code, reason = "no crate in use tells how a signal is handled")]
fn hangup() -> Option<c_int> {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills in the present one.
    let handler = unsafe {
        let mut present: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &mut present);
        present.sa_sigaction
    };
    (handler != libc::SIG_IGN).then_some(libc::SIGHUP)
}

#[cfg(not(unix))]
fn hangup() -> Option<c_int> {
    None
}

/// Where a handler cannot be set, the signal acts as it always does.
static SIGNALS: LazyLock<Signals> = LazyLock::new(|| {
    let signals = Signals { act_at_once: Arc::new(true.into()), pending: Arc::default() };
    for signal in [SIGINT, SIGTERM].into_iter().chain(hangup()) {
        _ = flag::register_conditional_default(signal, Arc::clone(&signals.act_at_once))
            .and_then(|_| flag::register_usize(signal, Arc::clone(&signals.pending), signal as usize));
    }
    signals
});

/// Makes a write past a limit on file size fail as on a full disk, and not end the process. It comes before all else,
/// since a driver writes files of its own.
pub fn survive_size_limit() {
    #[cfg(unix)]
    drop(flag::register(signal_hook::consts::SIGXFSZ, Arc::default()));
}

pub fn is_pending() -> bool {
    SIGNALS.pending.load(Ordering::SeqCst) != 0
}

/// A signal takes effect only after `work`, which should end early once one is pending.
pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
    let is_outermost = SIGNALS.act_at_once.swap(false, Ordering::SeqCst);
    let result = work();
    SIGNALS.act_at_once.store(is_outermost, Ordering::SeqCst);
    if is_outermost && is_pending() {
        // Ending by the signal, and not by a status, also stops a shell's loop.
        _ = low_level::emulate_default_handler(SIGNALS.pending.load(Ordering::SeqCst) as i32);
    }
    result
}
