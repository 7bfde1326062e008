//! Edit groups, undo and redo: as the specification has them, and as Natron 2.5 does.

use std::collections::BTreeMap;
use std::ffi::c_char;

use super::node::Node;
use super::params::{Param, Setting};
use super::rules::{Call, allows};
use super::{OK, action, complain, object, sys::*};

/// A plug-in that changes the first makes an undo step of its own, and Natron turns the second off and on for it.
const OWN_LABEL: &str = "NatronOfxParamUndoRedoText";
const OWN_SWITCH: &str = "NatronOfxParamUndoRedoState";

/// What each parameter held before.
pub type Step = Vec<(String, Setting)>;

pub extern "C" fn begin_edit(set: OfxParamSetHandle, _label: *const c_char) -> OfxStatus {
    allows(Call::Edit);
    let mut log = object::<Node, _>(set).log();
    log.open_edits += 1;
    log.is_step_begun = false;
    if log.open_edits > 1 { complain("an edit began inside another".to_owned()) } else { OK }
}

pub extern "C" fn end_edit(set: OfxParamSetHandle) -> OfxStatus {
    allows(Call::Edit);
    let node: &Node = object(set);
    let mut log = node.log();
    if log.open_edits == 0 {
        // Natron then evaluates the node while it holds a lock that each action takes.
        return complain("an edit ended that was not open".to_owned());
    }
    log.open_edits = 0;
    OK
}

impl Node {
    /// Before the plug-in changes a parameter.
    pub(super) fn record(&self, param: &Param) {
        let is_off = |name: &str| param.props.numbers(name) == [0.0];
        let (is_natron, before) = (self.personality.is_natron(), param.setting.lock().unwrap().clone());
        let can_undo = !(is_off("OfxParamPropCanUndo") || (is_natron && is_off("OfxParamPropEvaluateOnChange")));
        let log = &mut *self.log();
        if let Some(held_back) = &mut log.held_back {
            held_back.entry(param.name.clone()).or_insert(before.clone());
        }
        // Within an overlay's action, Natron makes each change outside a group a step of its own.
        let is_alone = is_natron && log.is_in_overlay && log.open_edits == 0;
        if (log.open_edits > 0 || is_alone) && can_undo {
            if !std::mem::replace(&mut log.is_step_begun, true) || is_alone {
                log.undo_steps.push(Step::new());
                log.redo_steps.clear();
            }
            log.undo_steps.last_mut().unwrap().push((param.name.clone(), before));
        } else if log.open_edits == 0 && !is_natron && (can_undo || action().contains("InteractAction")) {
            complain(format!("{} was set outside edit-begin and edit-end", param.name));
        }
    }

    /// After the plug-in has changed a parameter's value.
    pub(super) fn report_change(&self, name: &str) {
        let is_as_artists = {
            let log = self.log();
            self.personality.is_natron() && log.is_in_overlay && log.open_edits == 0
        };
        if name == OWN_LABEL {
            let (log, label) = (&mut *self.log(), self.param(name).setting.lock().unwrap().clone());
            if log.held_back.as_ref().is_some_and(|held_back| held_back[name] != label) {
                log.is_label_artists.get_or_insert(is_as_artists);
            }
        }
        if name == OWN_LABEL && !is_as_artists {
            self.param(OWN_SWITCH).setting.lock().unwrap().numbers = [1.0; 2];
            self.log().undo_steps.push(vec![(OWN_SWITCH.to_owned(), Setting::default())]);
            self.log().redo_steps.clear();
            return self.notify_at(OWN_SWITCH, "OfxChangeUserEdited", 0.0);
        }
        if self.personality.reenters || self.personality.is_natron() {
            self.notify(name, if is_as_artists { "OfxChangeUserEdited" } else { "OfxChangePluginEdited" });
        }
    }

    /// Natron closes the open group whenever any action returns, also one that is nested in the group's first write.
    pub(super) fn end_action(&self) {
        if self.personality.is_natron() {
            self.log().open_edits = 0;
        }
    }

    fn turn_own_switch(&self, is_on: bool) {
        let (switch, numbers) = (self.param(OWN_SWITCH), [f64::from(is_on); 2]);
        self.record(&switch);
        let is_changed = std::mem::replace(&mut switch.setting.lock().unwrap().numbers, numbers) != numbers;
        if is_changed || self.log().held_back.is_some() {
            self.notify(OWN_SWITCH, "OfxChangeUserEdited");
        }
        if !is_changed {
            self.notify_at(OWN_SWITCH, "OfxChangeUserEdited", 0.0);
        }
    }

    /// Returns the step that reverses it.
    fn put_back(&self, step: Step, is_redo: bool) -> Step {
        if step[0].0 == OWN_SWITCH {
            self.turn_own_switch(is_redo);
            return step;
        }
        let swap = |(name, setting): (String, Setting)| {
            let present = std::mem::replace(&mut *self.param(&name).setting.lock().unwrap(), setting);
            self.press(&name);
            (name, present)
        };
        step.into_iter().rev().map(swap).collect()
    }

    pub fn undo(&self) {
        let step = self.log().undo_steps.pop().unwrap();
        let reverse = self.put_back(step, false);
        self.log().redo_steps.push(reverse);
    }

    pub fn redo(&self) {
        let step = self.log().redo_steps.pop().unwrap();
        let reverse = self.put_back(step, true);
        self.log().undo_steps.push(reverse);
    }

    /// Natron holds back all values that are set during a render, but from a read without a time. It reports each at
    /// once, and again in the parameters' order when the render ends.
    pub fn while_rendering(&self, work: impl FnOnce()) {
        self.log().held_back = Some(BTreeMap::new());
        work();
        let held_back = self.log().held_back.take().unwrap();
        let is_label_artists = self.log().is_label_artists.take();
        let names: Vec<String> = self.params.lock().unwrap().iter().map(|param| param.name.clone()).collect();
        for name in names.iter().filter(|name| held_back.contains_key(*name)) {
            if name != OWN_LABEL {
                self.notify(name, "OfxChangePluginEdited");
            } else if is_label_artists == Some(false) {
                self.report_change(name);
            }
        }
    }
}
