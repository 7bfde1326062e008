//! What is done with each layer of a morph.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use glam::Vec2;

use super::cache::Key;
use crate::settings::Layer;
use crate::subject::{Doubt, Example, Silhouette, moving};

/// 0 is the background, and 1 to 4 are the layers that an artist can name. There may be any number more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LayerId(pub u32);

impl LayerId {
    pub const BACKGROUND: Self = Self(0);
}

impl From<Layer> for LayerId {
    fn from(layer: Layer) -> Self {
        Self(layer as u32)
    }
}

pub type Silhouettes = Arc<[Silhouette; 2]>;

#[derive(Clone)]
pub enum MatteSource {
    /// The background has none.
    Everything,
    /// The regions that are drawn for this channel, and that channel of the given mattes.
    Channel(usize),
    /// Each picture's own.
    Alpha,
    Found(Silhouettes),
    /// That of flat artwork, whose outlines flow.
    Ink,
}

impl MatteSource {
    pub fn silhouettes(&self) -> Option<&Silhouettes> {
        if let Self::Found(silhouettes) = self { Some(silhouettes) } else { None }
    }
}

/// How a layer's edge is drawn, and how what nearer layers hide of it is filled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Treatment {
    /// Both outlines dissolve like any other detail. A hole takes the other picture's detail, or is a blur.
    Dissolved,
    /// There is one outline. A hole in the background takes the other picture's set, or a texture from its own.
    Solid,
}

#[derive(Clone)]
pub struct LayerPlan {
    pub id: LayerId,
    pub matte: MatteSource,
    /// It stands still, and is not solved.
    pub is_held: bool,
    pub treatment: Treatment,
    /// The indices of the shapes that steer it.
    pub guides: Vec<usize>,
}

/// What a moving shot has settled about its subject, as that stands at one frame.
#[derive(Clone, Hash)]
pub enum Decision {
    LeftAlone(Doubt),
    Layers,
    Alpha,
    Ink,
    /// All subjects as one, since they could change their order or their partners from one anchor to the next.
    Found(Silhouettes),
}

impl Decision {
    pub fn of_found(layers: &[&Silhouettes], extent: Vec2) -> Self {
        Self::Found(Self::joined(layers, extent))
    }

    pub fn joined(layers: &[&Silhouettes], extent: Vec2) -> Silhouettes {
        let all = |side: usize| layers.iter().map(|own| &own[side]).collect::<Vec<&Silhouette>>();
        Arc::new([0, 1].map(|side| moving::joined(&all(side), extent)))
    }

    /// That of a frame which has been planned on its own.
    pub fn of(plan: &Plan, extent: Vec2) -> Self {
        match plan.verdict {
            Verdict::LeftAlone(doubt) => Self::LeftAlone(doubt),
            Verdict::Off => Self::LeftAlone(Doubt::NoSubject),
            Verdict::Layers => Self::Layers,
            Verdict::Alpha => Self::Alpha,
            Verdict::Ink => Self::Ink,
            _ => Self::of_found(&plan.found().map(|(_, own)| own).collect::<Vec<_>>(), extent),
        }
    }

    pub fn is_solid(&self) -> bool {
        !matches!(self, Self::LeftAlone(_))
    }
}

/// Both subjects as a shot's first frame has them.
pub struct Examples {
    pub key: Key,
    pub both: [Example; 2],
}

impl Hash for Examples {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

/// Why there is a solid subject, or none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Off,
    Found,
    /// Found on anchor frames.
    Followed,
    /// Those that are `alone` have no partner, and stay in the set.
    Several {
        paired: usize,
        alone: usize,
    },
    /// Of one picture.
    Warped,
    Saved,
    Layers,
    Alpha,
    Ink,
    LeftAlone(Doubt),
}

pub struct Plan {
    /// From the background to the nearest.
    pub layers: Vec<LayerPlan>,
    pub verdict: Verdict,
}

impl Plan {
    /// The layers whose subjects were found.
    pub fn found(&self) -> impl Iterator<Item = (LayerId, &Silhouettes)> {
        self.layers.iter().filter_map(|layer| Some((layer.id, layer.matte.silhouettes()?)))
    }
}

impl Verdict {
    /// For the artist. It follows the word "subject".
    pub fn text(self) -> String {
        let source = match self {
            Self::Off => return "off".to_owned(),
            Self::LeftAlone(doubt) => return format!("not cut out, as {}", doubt.reason()),
            Self::Ink => return "flat artwork, whose outlines flow".to_owned(),
            Self::Warped => return "cut out, and warped before a set that stands still".to_owned(),
            Self::Several { paired, alone } => {
                let rest =
                    if alone > 0 { format!("; {alone} without a partner left in the set") } else { String::new() };
                return format!("{paired} found and cut out in each picture, and morphed with one outline each{rest}");
            }
            Self::Found => "found and cut out",
            Self::Followed => "found, cut out and followed through the shot",
            Self::Saved => "cut out as in the saved field",
            Self::Layers => "cut out by the layers' mattes",
            Self::Alpha => "cut out by the pictures' alpha",
        };
        format!("{source}, and morphed with one outline")
    }
}
