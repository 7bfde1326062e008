//! The keys that change the tool and the view, and the caption that names both.

use super::editor::Editor;
use crate::ofx::binding::names::*;
use crate::ofx::node::{Parameters, Tool};

const CAPTION_COLUMNS: usize = 70;

/// Hosts tell of these only as keys of their own.
pub fn note_modifier(editor: Editor, key: u32, is_down: bool) {
    let commands = [kOfxKey_Control_L, kOfxKey_Control_R, kOfxKey_Alt_L, kOfxKey_Alt_R, kOfxKey_Meta_L, kOfxKey_Meta_R];
    let modifiers = &mut editor.session().modifiers;
    if [kOfxKey_Shift_L, kOfxKey_Shift_R].contains(&key) {
        modifiers.shift = is_down;
    } else if commands.contains(&key) {
        modifiers.command = is_down;
    }
}

/// `sources` are a blend's inputs that have a picture. Returns whether the key is a shortcut.
pub fn press(editor: Editor, key: u32, time: f64, sources: &[usize]) -> bool {
    let session = editor.session().clone();
    let (is_free, is_back) = (session.gesture.is_none() && !session.modifiers.command, session.modifiers.shift);
    if is_free && [kOfxKey_t, kOfxKey_T].contains(&key) {
        let tool = editor.parameters.step_tool(time, is_back);
        editor.session().take_up(tool);
    } else if is_free && [kOfxKey_v, kOfxKey_V].contains(&key) {
        editor.parameters.step_view(time, is_back, sources);
    } else {
        return false;
    }
    true
}

/// Its lines, from the top.
pub fn caption(parameters: Parameters, time: f64, failure: Option<String>) -> Vec<String> {
    // This host shows no message beside the stripes.
    let failure =
        failure.filter(|_| parameters.host.quirks.hides_failures).map(|cause| format!("A render failed: {cause}"));
    let mut lines: Vec<String> = Vec::new();
    for word in failure.iter().flat_map(|text| text.split_whitespace()) {
        match lines.last_mut().filter(|line| line.len() + word.len() < CAPTION_COLUMNS) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
    }
    if parameters.tool(time) != Tool::Hidden {
        lines.push(format!("Tool (T): {}", parameters.tool(time).label()));
        lines.push(format!("View (V): {}", parameters.view_label(time)));
    }
    lines
}
