//! Property sets that accept only the names and types that the specification gives them.

use std::collections::HashMap;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::sync::Mutex;

use super::{OK, complain, sys::*, text};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Int(i32),
    Number(f64),
    Text(CString),
    Pointer(usize),
}

impl From<i32> for Value {
    fn from(value: i32) -> Self {
        Self::Int(value)
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Int(value.into())
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<&str> for Value {
    fn from(value: &str) -> Self {
        Self::Text(CString::new(value).unwrap())
    }
}

impl<T> From<*const T> for Value {
    fn from(value: *const T) -> Self {
        Self::Pointer(value as usize)
    }
}

#[derive(Default)]
pub struct Props {
    values: Mutex<HashMap<String, Vec<Value>>>,
    /// What the plug-in may write: `name:type`, with types from `idsp`. A name that ends in `_` is a prefix.
    writable: String,
}

impl Props {
    pub fn writable(names: &str) -> Self {
        Self { writable: names.to_owned(), ..Self::default() }
    }

    pub fn copy(&self, writable: &str) -> Self {
        Self { values: Mutex::new(self.values.lock().unwrap().clone()), writable: writable.to_owned() }
    }

    pub fn handle(&self) -> OfxPropertySetHandle {
        std::ptr::from_ref(self).cast_mut().cast()
    }

    pub fn put_all<T: Into<Value>>(&self, name: &str, values: impl IntoIterator<Item = T>) -> &Self {
        self.values.lock().unwrap().insert(name.to_owned(), values.into_iter().map(Into::into).collect());
        self
    }

    pub fn put(&self, name: &str, value: impl Into<Value>) -> &Self {
        self.put_all(name, [value])
    }

    pub fn all(&self, name: &str) -> Vec<Value> {
        self.values.lock().unwrap().get(name).cloned().unwrap_or_default()
    }

    pub fn numbers(&self, name: &str) -> Vec<f64> {
        let number = |value: Value| match value {
            Value::Int(int) => int.into(),
            Value::Number(number) => number,
            Value::Pointer(address) => address as f64,
            Value::Text(text) => panic!("{name} is {text:?}"),
        };
        self.all(name).into_iter().map(number).collect()
    }

    pub fn texts(&self, name: &str) -> Vec<String> {
        let text = |value: Value| if let Value::Text(text) = value { text.into_string().ok() } else { None };
        self.all(name).into_iter().filter_map(text).collect()
    }

    pub fn text(&self, name: &str) -> String {
        self.texts(name).pop().unwrap_or_default()
    }

    pub fn is_on(&self, name: &str) -> bool {
        self.all(name) == [Value::Int(1)]
    }
}

fn write(handle: OfxPropertySetHandle, name: *const c_char, index: c_int, kind: char, value: Value) -> OfxStatus {
    let (props, name): (&Props, _) = (super::object(handle), text(name));
    let allows = |(allowed, kinds): (&str, &str)| {
        kinds.contains(kind) && (name == allowed || (allowed.ends_with('_') && name.starts_with(allowed)))
    };
    let mut values = props.values.lock().unwrap();
    let list = values.entry(name.clone()).or_default();
    if !props.writable.split_whitespace().filter_map(|entry| entry.split_once(':')).any(allows)
        || index as usize > list.len()
    {
        return complain(format!("{name}[{index}] may not be set to {value:?} here"));
    }
    list.truncate(index as usize);
    list.push(value);
    OK
}

fn read<T>(
    handle: OfxPropertySetHandle,
    name: *const c_char,
    index: c_int,
    out: *mut T,
    pick: fn(&Value) -> Option<T>,
) -> OfxStatus {
    let (props, name): (&Props, _) = (super::object(handle), text(name));
    let values = props.values.lock().unwrap();
    let Some(value) = values.get(&name).and_then(|list| list.get(index as usize)) else { return kOfxStatErrUnknown };
    pick(value).map_or_else(|| complain(format!("{name} was read as another type")), |value| super::answer(out, value))
}

extern "C" fn set_pointer(
    handle: OfxPropertySetHandle,
    name: *const c_char,
    index: c_int,
    value: *mut c_void,
) -> OfxStatus {
    write(handle, name, index, 'p', value.cast_const().into())
}

extern "C" fn set_string(
    handle: OfxPropertySetHandle,
    name: *const c_char,
    index: c_int,
    value: *const c_char,
) -> OfxStatus {
    write(handle, name, index, 's', text(value).as_str().into())
}

extern "C" fn set_double(handle: OfxPropertySetHandle, name: *const c_char, index: c_int, value: f64) -> OfxStatus {
    write(handle, name, index, 'd', value.into())
}

extern "C" fn set_int(handle: OfxPropertySetHandle, name: *const c_char, index: c_int, value: c_int) -> OfxStatus {
    write(handle, name, index, 'i', value.into())
}

extern "C" fn get_pointer(
    handle: OfxPropertySetHandle,
    name: *const c_char,
    index: c_int,
    out: *mut *mut c_void,
) -> OfxStatus {
    read(handle, name, index, out, |value| if let Value::Pointer(address) = value { Some(*address as _) } else { None })
}

extern "C" fn get_string(
    handle: OfxPropertySetHandle,
    name: *const c_char,
    index: c_int,
    out: *mut *mut c_char,
) -> OfxStatus {
    read(handle, name, index, out, |value| {
        if let Value::Text(text) = value { Some(CStr::as_ptr(text).cast_mut()) } else { None }
    })
}

extern "C" fn get_double(handle: OfxPropertySetHandle, name: *const c_char, index: c_int, out: *mut f64) -> OfxStatus {
    read(handle, name, index, out, |value| if let Value::Number(number) = value { Some(*number) } else { None })
}

extern "C" fn get_int(handle: OfxPropertySetHandle, name: *const c_char, index: c_int, out: *mut c_int) -> OfxStatus {
    read(handle, name, index, out, |value| if let Value::Int(int) = value { Some(*int) } else { None })
}

pub fn suite() -> OfxPropertySuiteV1 {
    OfxPropertySuiteV1 {
        propSetPointer: Some(set_pointer),
        propSetString: Some(set_string),
        propSetDouble: Some(set_double),
        propSetInt: Some(set_int),
        propGetPointer: Some(get_pointer),
        propGetString: Some(get_string),
        propGetDouble: Some(get_double),
        propGetInt: Some(get_int),
        ..super::empty_suite()
    }
}
