//! Which calls the specification allows in which actions. Any other fails the test.

use super::{action, complain};

#[derive(Clone, Copy, Debug)]
pub enum Call {
    Define,
    /// Finding a clip or a parameter, or asking anything of one that no other kind covers.
    Look,
    GetValueWithoutTime,
    /// Counting keys, deleting all of them, and copying a parameter.
    WholeCurve,
    Set,
    Edit,
    Region,
    Image,
    Progress,
}

/// Returns whether the action under way may make this call.
pub fn allows(call: Call) -> bool {
    let action = action();
    let is = |names: &[&str]| names.iter().any(|name| action.ends_with(name));
    let is_change = is(&["InstanceChanged"]);
    let is_event = is(&["PenDown", "PenMotion", "PenUp", "KeyDown", "KeyUp", "KeyRepeat", "LoseFocus"]);
    let has_instance = !is(&["Load", "Unload", "Describe", "DescribeInContext", "DestroyInstance"]);
    let is_allowed = match call {
        Call::Define => is(&["DescribeInContext"]),
        Call::Look => has_instance,
        Call::GetValueWithoutTime => is_change || action.starts_with("OfxInteractAction"),
        Call::WholeCurve => is_change,
        Call::Set => is_change || is_event || is(&["CreateInstance", "SyncPrivateData"]),
        Call::Edit => is_change || is_event,
        // Fusion can crash on it while drawing.
        Call::Region => has_instance && !is(&["Draw"]),
        Call::Image | Call::Progress => is_change || is(&["ActionRender"]),
    };
    if !is_allowed {
        complain(format!("{call:?} is not allowed in {action}"));
    }
    is_allowed
}
