//! The scene that every host renders: a white disc that moves too far to be found without its one point.

use glam::{DVec2, Vec4};

use crate::common::{disc, texture};
use crate::host::Host;
use crate::host::images::Footage;
use crate::host::node::Node;
use crate::host::personality::{FILTER, GENERAL};
use crate::host::{PROJECT, native};

pub const ENDS: [DVec2; 2] = [DVec2::new(40.0, 40.0), DVec2::new(112.0, 76.0)];

fn color(side: usize) -> impl Fn(DVec2) -> Vec4 {
    let backdrop = texture(8, 14.0);
    move |place| disc(ENDS[side], 16.0)(place).max(backdrop(place - ENDS[side]) * Vec4::new(0.9, 0.6, 0.3, 1.0))
}

pub fn footage(side: usize) -> Footage {
    Footage::still(PROJECT[0], PROJECT[1], color(side))
}

pub fn add_pair(node: &Node, number: usize, [from, to]: [DVec2; 2]) {
    node.set_place(&format!("point{number}From"), from);
    node.set_place(&format!("point{number}To"), to);
    node.set(&format!("point{number}On"), true);
}

/// The second picture as a PNG file.
pub fn file() -> String {
    let (raster, path) = (footage(1).raster(1.0, 1.0), native::folder().join("to picture.png"));
    let bytes: Vec<u8> =
        raster.pixels.iter().flat_map(|color| color.to_array()).map(|value| (value * 255.0).round() as u8).collect();
    image::save_buffer(&path, &bytes, raster.width as u32, raster.height as u32, image::ColorType::Rgba8).unwrap();
    path.to_str().unwrap().to_owned()
}

/// A node with both pictures and no point.
pub fn connected(host: &Host, context: &str) -> Box<Node> {
    let node = host.create(context);
    if context == FILTER {
        node.connect("Source", Some(footage(0)));
        node.set_text("toFile", &file());
    } else {
        node.connect("SourceFrom", Some(footage(0)));
        node.connect("SourceTo", Some(footage(1)));
    }
    // The pictures are the same numbers at every depth.
    node.choose("inputEncoding", "Display");
    // Each load of the plug-in would read the model again, for a disc that means nothing. `meaning.rs` covers it.
    node.choose("meaning", "Off");
    node
}

pub fn guided(host: &Host, context: &str) -> Box<Node> {
    let node = connected(host, context);
    add_pair(&node, 1, ENDS);
    node
}

/// The disc's matte.
pub fn layer(side: usize) -> Footage {
    Footage::still(PROJECT[0], PROJECT[1], disc(ENDS[side], 17.0))
}

/// Makes the disc layer 1.
pub fn connect_layers(node: &Node) {
    for (index, side) in ["From", "To"].into_iter().enumerate() {
        node.connect(&format!("Layers{side}"), Some(layer(index)));
        node.set(&format!("useLayers{side}"), true);
    }
}

/// In the General context, or in the only one that the host has.
pub fn usual(host: &Host) -> Box<Node> {
    guided(host, if host.personality.contexts.contains(&GENERAL) { GENERAL } else { FILTER })
}

/// Where the disc is in a whole frame at this scale, in canonical coordinates.
pub fn disc_in(frame: &crate::common::Raster, scale: f64) -> DVec2 {
    let (center, area) = frame.bright_spot();
    assert!((area / scale.powi(2) / 780.0 - 1.0).abs() < 0.2, "the disc covers {area} pixels");
    DVec2::new(center.x + 0.5, frame.height as f64 - center.y - 0.5) / scale
}

/// Another instance of a node in the General context, as a host makes when it opens a project or starts a render.
pub fn reopened(host: &Host, node: &Node) -> Box<Node> {
    let other = host.reopen(GENERAL, &node.saved());
    for (own, original) in other.clips.lock().unwrap().iter().zip(node.clips.lock().unwrap().iter()) {
        let footage = original.footage.lock().unwrap().clone();
        if footage.is_some() {
            let components = "OfxImageEffectPropComponents";
            own.props.put("OfxImageClipPropConnected", true).put(components, original.props.text(components).as_str());
        }
        *own.footage.lock().unwrap() = footage;
    }
    other
}

/// Changes what is connected to both pictures' clips.
pub fn change_footage(node: &Node, change: impl Fn(Footage) -> Footage) {
    for name in ["SourceFrom", "SourceTo"] {
        let footage = node.find_clip(name).unwrap().footage.lock().unwrap().clone();
        node.connect(name, footage.map(&change));
    }
}

pub fn set_frame_range(node: &Node, range: [f64; 2]) {
    for name in ["SourceFrom", "SourceTo"] {
        node.find_clip(name).unwrap().props.put_all("OfxImageEffectPropFrameRange", range);
    }
}

/// Once it has caught up with the last render.
pub fn status(node: &Node) -> String {
    node.notify("OfxPropTime", "OfxChangeTime");
    node.text("status")
}
