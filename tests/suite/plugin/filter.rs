//! The Filter context, where the second picture is a file or another frame.

use std::sync::Arc;

use super::scene::{self, ENDS, disc_in};
use crate::host::Host;
use crate::host::images::Footage;
use crate::host::node::WHOLE;
use crate::host::personality::*;

#[test]
fn a_new_filter_shows_its_clip_and_asks_once_for_a_file() {
    let host = Host::load(MLT);
    let node = host.create(FILTER);
    node.connect("Source", Some(scene::footage(0)));
    for _ in 0..2 {
        assert!(node.render(WHOLE).largest_difference(&scene::footage(0).raster(1.0, 1.0)) < 0.003);
    }
    assert!(matches!(&node.log().messages[..], [only] if only.contains("To File")));
}

#[test]
fn a_file_that_cannot_be_read_is_named_and_a_changed_one_is_read_again() {
    let host = Host::load(NATRON);
    let node = scene::guided(&host, FILTER);
    let path = crate::host::native::folder().join("100%s.png");
    node.set_text("toFile", path.to_str().unwrap());
    assert!(node.try_render(WHOLE).is_err() && node.log().messages[0].contains("100%s.png"));
    std::fs::copy(scene::file(), &path).unwrap();
    let first = node.render(WHOLE);
    image::open(&path).unwrap().brighten(-30).save(&path).unwrap();
    assert!(node.render(WHOLE).mean_difference(&first) > 0.02 && !node.log().posted);
}

#[test]
fn another_frame_of_the_clip_can_be_the_second_picture() {
    let host = Host::load(RESOLVE);
    let node = scene::guided(&host, FILTER);
    let (early, late) = (scene::footage(0).color, scene::footage(1).color);
    let color = Arc::new(move |place, time| if time == 40.0 { late(place, time) } else { early(place, time) });
    node.connect("Source", Some(Footage { color, ..scene::footage(0) }));
    node.set_text("toFile", "");
    node.set("toUsesFrame", true);
    node.set("toFrame", 40.0);
    let frames = node.ask("OfxImageEffectActionGetFramesNeeded", 1.0, "OfxImageClipPropFrameRange_:d").1;
    assert_eq!(frames.numbers("OfxImageClipPropFrameRange_Source"), [1.0, 1.0, 40.0, 40.0]);
    assert!(disc_in(&node.render(WHOLE), 1.0).distance(ENDS[0].midpoint(ENDS[1])) < 0.5);
    node.set("alpha", 1.0);
    assert_eq!(
        node.ask("OfxImageEffectActionIsIdentity", 1.0, "OfxPropName:s OfxPropTime:d").1.numbers("OfxPropTime"),
        [40.0]
    );
}

#[test]
fn an_anamorphic_file_is_unsqueezed_onto_the_frame() {
    let host = Host::load(NATRON);
    let (node, path) = (scene::connected(&host, FILTER), crate::host::native::folder().join("squeezed.png"));
    let squeezed = Footage { aspect: 2.0, ..scene::footage(1) }.raster(1.0, 1.0);
    let bytes: Vec<u8> =
        squeezed.pixels.iter().flat_map(|color| color.to_array()).map(|value| (value * 255.0) as u8).collect();
    let mut encoder = png::Encoder::new(std::fs::File::create(&path).unwrap(), 80, 120);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: 1, yppu: 2, unit: png::Unit::Unspecified }));
    encoder.write_header().unwrap().write_image_data(&bytes).unwrap();
    node.set_text("toFile", path.to_str().unwrap());
    node.set("alpha", 1.0);
    assert!(disc_in(&node.render(WHOLE), 1.0).distance(ENDS[1]) < 0.5);
}
