//! Which effect a node is, of which version, and where it is used.

use std::ffi::CStr;

use crate::morph::blend;
use crate::ofx::binding::Props;
use crate::ofx::binding::names::*;
use crate::settings::{CONTROLS, Control, Settings};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EffectKind {
    Morph,
    Blend,
}

impl EffectKind {
    pub const fn id(self) -> &'static CStr {
        match self {
            Self::Morph => c"org.halfway.Morph",
            Self::Blend => c"org.halfway.Blend",
        }
    }

    pub fn contexts(self) -> &'static [Context] {
        match self {
            Self::Morph => &[Context::General, Context::Transition, Context::Filter],
            Self::Blend => &[Context::Blend],
        }
    }

    /// The context that these properties name. The blend has no other.
    pub fn context_in(self, props: Props) -> Option<Context> {
        let is_named = |context: &Context| self == Self::Blend || props.is(kOfxImageEffectPropContext, context.name());
        self.contexts().iter().copied().find(is_named)
    }
}

/// An effect's major version. A project names the one it was made with, and stores only what differs from its
/// defaults. So new defaults take a new one, and every old one stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    First = 1,
    Second = 2,
    Third = 3,
}

impl Edition {
    /// The one that menus offer.
    pub const NEWEST: Self = Self::Third;

    pub fn defaults(self) -> Settings {
        match self {
            Self::First => Settings::of_first_release(),
            Self::Second => Settings::default().for_editors(),
            Self::Third => Settings::newest().for_editors(),
        }
    }
}

/// It decides a node's clips and controls. The first three are the morph's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    General,
    Transition,
    Filter,
    /// The blend, in the host's General context.
    Blend,
}

impl Context {
    pub fn name(self) -> &'static CStr {
        match self {
            Self::General | Self::Blend => kOfxImageEffectContextGeneral,
            Self::Transition => kOfxImageEffectContextTransition,
            Self::Filter => kOfxImageEffectContextFilter,
        }
    }

    /// The controls that mean anything here.
    pub fn controls(self) -> impl Iterator<Item = &'static Control> {
        CONTROLS.iter().filter(move |control| match control.id {
            "fit" => self != Self::Blend,
            id if self == Self::Blend => blend::controls().any(|own| own.id == id),
            "alpha" => self != Self::Transition,
            "maskChannel" | "invertMask" | "flowKind" => self == Self::General,
            _ => true,
        })
    }
}
