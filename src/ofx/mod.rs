//! The OpenFX plug-in, `org.halfway.Morph`.

mod actions;
mod binding;
mod buttons;
mod clips;
mod describe;
mod formats;
mod geometry;
mod inputs;
mod instance;
mod negotiate;
mod overlay;
mod pairs;
mod panel;
mod quirks;
mod render;
mod textures;
