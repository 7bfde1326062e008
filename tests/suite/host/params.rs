//! Parameters with keyframes.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_uint, c_void};
use std::sync::{Arc, Mutex};

use super::node::Node;
use super::props::Props;
use super::rules::{Call, allows};
use super::{OK, answer, complain, native, object, sys::*, text, undo};

const DESCRIBED: &str = "OfxPropLabel:s OfxParamPropHint:s OfxParamPropParent:s OfxParamPropAnimates:i \
    OfxParamPropGroupOpen:i OfxParamPropChoiceOption:s OfxParamPropIncrement:d OfxParamPropDigits:i \
    OfxParamPropStringMode:s OfxParamPropStringFilePathExists:i OfxParamPropDoubleType:s OfxParamPropSecret:i \
    OfxParamPropEvaluateOnChange:i OfxParamPropPersistant:i OfxParamPropCanUndo:i OfxParamPropEnabled:i \
    OfxParamPropCacheInvalidation:s";

thread_local! {
    static LENT_TEXT: RefCell<CString> = RefCell::default();
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setting {
    pub numbers: [f64; 2],
    pub text: CString,
    /// In the order of their times, with straight lines between them.
    pub keys: Vec<(f64, [f64; 2])>,
}

impl Setting {
    pub fn at(&self, time: f64) -> [f64; 2] {
        let after = self.keys.iter().find(|key| key.0 >= time).or(self.keys.last());
        let (Some(before), Some(after)) = (self.keys.iter().rfind(|key| key.0 <= time).or(after), after) else {
            return self.numbers;
        };
        let share = if after.0 > before.0 { (time - before.0) / (after.0 - before.0) } else { 0.0 };
        [0, 1].map(|axis| before.1[axis] + share * (after.1[axis] - before.1[axis]))
    }

    pub fn key(&mut self, time: f64, numbers: [f64; 2]) {
        self.keys.retain(|key| key.0 != time);
        self.keys.push((time, numbers));
        self.keys.sort_by(|first, second| first.0.total_cmp(&second.0));
    }
}

pub struct Param {
    pub name: String,
    pub props: Props,
    pub setting: Mutex<Setting>,
    node: usize,
}

impl Param {
    pub fn kind(&self) -> String {
        self.props.text("OfxParamPropType").replace("OfxParamType", "")
    }

    /// Only hiding, disabling and evaluation may change once a parameter is described.
    pub fn instantiate(&self, node: &Node) -> Arc<Self> {
        let mut setting = Setting::default();
        if self.kind() == "String" {
            setting.text = CString::new(self.props.text("OfxParamPropDefault")).unwrap();
        } else {
            setting
                .numbers
                .iter_mut()
                .zip(self.props.numbers("OfxParamPropDefault"))
                .for_each(|(own, default)| *own = default);
        }
        let props = self.props.copy("OfxParamPropSecret:i OfxParamPropEnabled:i OfxParamPropEvaluateOnChange:i");
        Arc::new(Self { name: self.name.clone(), props, setting: Mutex::new(setting), node: node.handle() as usize })
    }

    fn node(&self) -> &Node {
        object(self.node as *const c_void)
    }

    /// What a read with a time sees.
    fn taken(&self) -> Setting {
        let held_back = self.node().log().held_back.as_ref().and_then(|held_back| held_back.get(&self.name).cloned());
        held_back.unwrap_or_else(|| self.setting.lock().unwrap().clone())
    }

    fn change(&self, edit: impl FnOnce(&mut Setting)) -> OfxStatus {
        if !allows(Call::Set) {
            return kOfxStatFailed;
        }
        self.node().record(self);
        let before = self.setting.lock().unwrap().clone();
        let taken = self.taken();
        edit(&mut self.setting.lock().unwrap());
        // Within an edit group, Natron passes over a value that a render would see already.
        let is_grouped = self.node().log().open_edits > 0;
        if self.node().personality.is_natron() && is_grouped && *self.setting.lock().unwrap() == taken {
            return OK;
        }
        let is_rendering = self.node().log().held_back.is_some();
        if !self.node().personality.is_natron() || is_rendering || *self.setting.lock().unwrap() != before {
            self.node().report_change(&self.name);
        }
        OK
    }
}

/// As far as Nuke's TCL is known: commands and variables give way to their results, here nothing.
fn evaluated(text: &str) -> String {
    let (mut depth, mut is_variable) = (0, false);
    let is_kept = |letter: &char| {
        is_variable = *letter == '$' || (is_variable && (letter.is_alphanumeric() || *letter == '_'));
        depth += i32::from(*letter == '[');
        let is_kept = depth == 0 && !is_variable && *letter != '\\';
        depth -= i32::from(*letter == ']' && depth > 0);
        is_kept
    };
    text.chars().filter(is_kept).collect()
}

extern "C" fn define(
    set: OfxParamSetHandle,
    kind: *const c_char,
    name: *const c_char,
    out: *mut OfxPropertySetHandle,
) -> OfxStatus {
    allows(Call::Define);
    let (node, kind, name): (&Node, _, _) = (object(set), text(kind), text(name));
    let mut params = node.params.lock().unwrap();
    if params.iter().any(|param| param.name == name) || params.len() >= node.personality.max_parameters {
        return complain(format!("{name} is defined twice, or is one parameter too many"));
    }
    let value = if kind.contains("Double") {
        'd'
    } else if kind.contains("String") {
        's'
    } else {
        'i'
    };
    let typed = ["Default", "Min", "Max", "DisplayMin", "DisplayMax"].map(|name| format!("OfxParamProp{name}:{value}"));
    let writable = if name == "Transition" { String::new() } else { format!("{DESCRIBED} {}", typed.join(" ")) };
    let param =
        Arc::new(Param { name, props: Props::writable(&writable), setting: Mutex::default(), node: set as usize });
    param.props.put("OfxParamPropType", kind.as_str());
    params.push(Arc::clone(&param));
    answer(out, param.props.handle())
}

extern "C" fn find(
    set: OfxParamSetHandle,
    name: *const c_char,
    handle: *mut OfxParamHandle,
    props: *mut OfxPropertySetHandle,
) -> OfxStatus {
    allows(Call::Look);
    let Some(param) = object::<Node, _>(set).find_param(&text(name)) else { return kOfxStatErrUnknown };
    answer(handle, Arc::as_ptr(&param).cast_mut().cast());
    answer(props, param.props.handle())
}

pub extern "C" fn kind(param: *mut c_void) -> u8 {
    match object::<Param, _>(param).kind().as_str() {
        "Double" => b'd',
        "Double2D" => b'p',
        "String" => b's',
        _ => b'i',
    }
}

pub extern "C" fn get(param: *mut c_void, time: Option<&f64>, first: *mut c_void, second: *mut c_void) -> OfxStatus {
    let own: &Param = object(param);
    allows(if time.is_some() { Call::Look } else { Call::GetValueWithoutTime });
    let (personality, now) = (own.node().personality, time.copied().unwrap_or_else(|| own.node().now()));
    let setting = if time.is_some() { own.taken() } else { own.setting.lock().unwrap().clone() };
    let [x, y] = setting.at(now);
    let lend_text = |kept: &mut CString| {
        let text = setting.text.to_str().unwrap();
        // Natron puts the frame's number in a file's name.
        let text =
            if personality.numbers_files() { text.replace("####", &format!("{now:04}")) } else { text.to_owned() };
        *kept = CString::new(if personality.like_nuke { evaluated(&text) } else { text }).unwrap();
        answer(first.cast(), kept.as_ptr())
    };
    match kind(param) {
        b'i' => answer(first.cast(), x as i32),
        b's' => LENT_TEXT.with_borrow_mut(lend_text),
        b'd' => answer(first.cast(), x),
        _ => answer(first.cast(), x) | answer(second.cast(), y),
    }
}

pub extern "C" fn set(param: *mut c_void, time: Option<&f64>, numbers: &[f64; 2], string: *const c_char) -> OfxStatus {
    let param: &Param = object(param);
    // Nuke passes strings through TCL.
    if !string.is_null() && text(string).contains(['[', ']', '\\', '$', '{', '}']) {
        complain(format!("{} would not survive in Nuke", text(string)));
    }
    param.change(|setting| match time {
        _ if !string.is_null() => setting.text = CString::new(text(string)).unwrap(),
        Some(time) => setting.key(*time, *numbers),
        None if setting.keys.is_empty() => setting.numbers = *numbers,
        None => drop(complain(format!("{} is animated, and was set without a time", param.name))),
    })
}

extern "C" fn count_keys(param: OfxParamHandle, out: *mut c_uint) -> OfxStatus {
    allows(Call::WholeCurve);
    answer(out, object::<Param, _>(param).taken().keys.len() as c_uint)
}

extern "C" fn key_time(param: OfxParamHandle, index: c_uint, out: *mut f64) -> OfxStatus {
    let param: &Param = object(param);
    if param.node().log().hides_keys {
        return kOfxStatErrUnsupported;
    }
    param.taken().keys.get(index as usize).map_or(kOfxStatErrBadIndex, |key| answer(out, key.0))
}

extern "C" fn delete_keys(param: OfxParamHandle) -> OfxStatus {
    allows(Call::WholeCurve);
    object::<Param, _>(param).change(|setting| setting.keys.clear())
}

extern "C" fn delete_key(param: OfxParamHandle, time: f64) -> OfxStatus {
    object::<Param, _>(param).change(|setting| setting.keys.retain(|key| key.0 != time))
}

extern "C" fn copy(to: OfxParamHandle, from: OfxParamHandle, _offset: f64, _range: *const OfxRangeD) -> OfxStatus {
    allows(Call::WholeCurve);
    let copied = object::<Param, _>(from).taken();
    object::<Param, _>(to).change(|setting| *setting = copied)
}

pub fn suite() -> OfxParameterSuiteV1 {
    OfxParameterSuiteV1 {
        paramDefine: Some(define),
        paramGetHandle: Some(find),
        paramGetValue: native::variadic("get_value"),
        paramGetValueAtTime: native::variadic("get_value_at"),
        paramSetValue: native::variadic("set_value"),
        paramSetValueAtTime: native::variadic("set_value_at"),
        paramGetNumKeys: Some(count_keys),
        paramGetKeyTime: Some(key_time),
        paramDeleteKey: Some(delete_key),
        paramDeleteAllKeys: Some(delete_keys),
        paramCopy: Some(copy),
        paramEditBegin: Some(undo::begin_edit),
        paramEditEnd: Some(undo::end_edit),
        ..super::empty_suite()
    }
}
