//! The macros that let the table state each control once.

/// Declares an enum with the name and the label of each option.
macro_rules! choices {
    ($(enum $name:ident { $($variant:ident = $text:literal, $label:literal;)+ })+) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),+ }

        impl $name {
            const KIND: Kind = Kind::Choice(&[$(($text, $label)),+]);
        }

        impl Field for $name {
            fn to_value(&self) -> Value {
                Value::Choice(*self as usize)
            }

            fn from_value(value: Value) -> Option<Self> {
                if let Value::Choice(index) = value { [$(Self::$variant),+].get(index).copied() } else { None }
            }
        }
    )+};
}

/// Declares `Settings`, its defaults and `CONTROLS`.
macro_rules! controls {
    ($($field:ident: $type:ty = $default:expr => {
        $id:literal, $label:literal, $group:ident, $stage:ident, $kind:expr, $hint:literal
    })+) => {
        /// The value of every control.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Settings { $(pub(crate) $field: $type),+ }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($field: $default),+ }
            }
        }

        pub static CONTROLS: &[Control] = &[$(Control {
            id: $id,
            label: $label,
            hint: $hint,
            kind: $kind,
            stage: Stage::$stage,
            group: Group::$group,
            read: |settings| settings.$field.to_value(),
            write: |settings, value| {
                if let Some(value) = Field::from_value(value) {
                    settings.$field = value;
                }
            },
        }),+];
    };
}
