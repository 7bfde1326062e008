//! The macros that let the table state each control once.

/// Declares an enum with the name and the label of each option.
macro_rules! choices {
    ($(enum $name:ident { $($variant:ident = $text:literal, $label:literal;)+ })+) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($variant),+ }

        impl $name {
            pub(super) const KIND: Kind = Kind::Choice(&[$(($text, $label)),+]);
        }

        impl ControlType for $name {
            fn to_value(&self) -> Value {
                Value::Choice(*self as usize)
            }

            fn from_value(value: Value) -> Option<Self> {
                if let Value::Choice(index) = value { [$(Self::$variant),+].get(index).copied() } else { None }
            }
        }
    )+};
}

/// Declares a struct of controls, its defaults and its table.
macro_rules! controls {
    ($(#[$doc:meta])* struct $name:ident, $table:ident, $noun:literal;
     $($field:ident: $type:ty = $default:expr => {
        $id:literal, $label:literal, $group:ident, $stage:ident, $kind:expr, $hint:literal
    })+) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub struct $name { $(pub(crate) $field: $type),+ }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default),+ }
            }
        }

        impl Table for $name {
            const NOUN: &str = $noun;

            fn controls() -> &'static [Control<Self>] {
                $table
            }
        }

        pub static $table: &[Control<$name>] = &[$(Control {
            id: $id,
            label: $label,
            hint: $hint,
            kind: $kind,
            stage: FirstStage::$stage,
            group: Group::$group,
            read: |settings| settings.$field.to_value(),
            write: |settings, value| {
                if let Some(value) = ControlType::from_value(value) {
                    settings.$field = value;
                }
            },
        }),+];
    };
}
