//! Tests of Halfway from outside: the library, the command, the plug-in and the C interface.

mod c_interface;
mod command;
mod command_cut;
mod command_import;
mod command_lists;
mod common;
mod compatibility;
mod correcting;
mod devices;
mod farm;
mod files;
mod footage;
#[path = "../../src/generated.rs"]
mod generated;
mod host;
mod imports;
mod limits;
mod manual;
mod model_file;
mod pipeline;
mod reshape;
mod setup_file;
mod subject;
mod subject_footage;

mod engine {
    mod bands;
    mod caricature;
    mod correcting;
    mod curves;
    mod cuts;
    mod filters;
    mod frames;
    mod given_flow;
    mod ink;
    mod layers;
    mod matching;
    mod meaning;
    mod measure;
    mod occlusion;
    mod one_picture;
    mod plates;
    mod rates;
    mod solid;
    mod warps;
}

mod plugin {
    mod blend;
    mod buttons;
    mod capacity;
    mod conformance;
    mod correcting;
    mod cuts;
    mod description;
    mod failures;
    mod filter;
    mod following;
    mod footage;
    mod framing;
    mod habits;
    mod host_support;
    mod masking;
    mod meaning;
    mod one_picture;
    mod overlay;
    mod panel;
    mod playback;
    mod rates;
    mod rendering;
    mod resilience;
    pub mod scene;
    mod shapes;
    mod subject;
    mod textures;
    mod undo;
    mod viewer;
    mod void_alpha;
}
