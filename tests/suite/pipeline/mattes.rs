//! Mattes as segmenters write them.

use glam::DVec2;
use image::{GrayImage, ImageBuffer, Luma, Rgb, RgbImage, Rgba, RgbaImage};

use super::QUICK;
use crate::command::Desk;
use crate::common::process::output_of;

/// 1 on a disc, and 2 on a square beside it.
fn label(x: u32, y: u32) -> u8 {
    let is_square = (60..80).contains(&x) && (10..40).contains(&y);
    u8::from(DVec2::new(x.into(), y.into()).distance(DVec2::splat(30.0)) < 14.0) + 2 * u8::from(is_square)
}

impl Desk {
    /// The view of the masks and layers, and what the command has said.
    fn tinted(&self, flags: &str) -> (Vec<u8>, String) {
        let said = self.run(&format!("render from.png to.png {QUICK} --subject off --view mattes {flags} -o out.png"));
        (self.read("out.png"), said)
    }

    fn layered(&self, name: &str) -> (Vec<u8>, String) {
        self.tinted(&format!("--layers-from {name} --layers-to {name}"))
    }

    fn grey(&self, name: &str, levels: [u8; 3]) {
        GrayImage::from_fn(101, 63, |x, y| Luma([levels[usize::from(label(x, y))]])).save(self.0.join(name)).unwrap();
    }

    fn colored(&self, name: &str, colors: [[u8; 3]; 3]) {
        RgbImage::from_fn(101, 63, |x, y| Rgb(colors[usize::from(label(x, y))])).save(self.0.join(name)).unwrap();
    }
}

#[test]
fn labels_and_palettes_are_layers_and_a_cut_out_is_one() {
    let desk = Desk::new("matte-labels");
    desk.colored("channels.png", [[0; 3], [255, 0, 0], [0, 255, 0]]);
    desk.grey("white.png", [0, 255, 255]);
    let [two, one] = ["channels.png", "white.png"].map(|name| desk.layered(name));
    assert!(two != one && two.1.is_empty());
    desk.grey("numbers.png", [0, 1, 2]);
    desk.grey("classes.png", [0, 15, 90]);
    desk.colored("palette.png", [[0; 3], [128, 0, 0], [0, 128, 0]]);
    ImageBuffer::from_fn(101, 63, |x, y| Luma([u16::from(label(x, y))])).save(desk.0.join("deep.png")).unwrap();
    for name in ["numbers.png", "classes.png", "palette.png", "deep.png"] {
        assert!(desk.layered(name) == two, "{name}");
    }
    desk.grey("ones.png", [0, 1, 1]);
    let mut fax = std::process::Command::new("oiiotool");
    output_of(fax.current_dir(&desk.0).args("white.png -d uint1 --compression ccittfax4 -o fax.tif".split(' ')));
    assert!(desk.layered("ones.png") == one && desk.layered("fax.tif") == one);
    assert!(desk.tinted("--mask-from numbers.png") == desk.tinted("--mask-from white.png"));

    for colors in [[[90, 120, 40], [200, 150, 100], [70, 20, 160]], [[0; 3], [255, 0, 0], [0, 0, 255]]] {
        let pixel =
            |own: u8| Rgba([colors[usize::from(own)].as_slice(), &[255 * own.min(1)]].concat().try_into().unwrap());
        RgbaImage::from_fn(101, 63, |x, y| pixel(label(x, y))).save(desk.0.join("cut.png")).unwrap();
        let (picture, said) = desk.layered("cut.png");
        assert!(
            picture == one.0 && said.lines().count() == 1 && said.contains("cut.png: it is taken for a cut-out"),
            "{said}"
        );
    }
}

#[test]
fn a_matte_that_is_empty_full_or_in_one_picture_only_is_named() {
    let desk = Desk::new("matte-faults");
    [("empty.png", [0; 3]), ("full.png", [255; 3]), ("one.png", [0, 255, 0])]
        .into_iter()
        .for_each(|(name, own)| desk.grey(name, own));
    for (flags, warning) in [
        ("--layers-from empty.png", "empty.png: it is empty all over"),
        ("--mask-to full.png", "full.png: it is full all over"),
        ("--layers-to one.png", "one.png: it has layer 1, and From has no matte of it"),
    ] {
        assert_eq!(desk.tinted(flags).1, format!("halfway: warning: {warning}\n"));
    }
}

#[test]
fn a_matte_of_a_photographs_stored_pixels_is_turned_with_it() {
    let desk = Desk::new("matte-turned");
    desk.grey("stored.png", [0, 255, 255]);
    image::open(desk.0.join("stored.png")).unwrap().rotate90().save(desk.0.join("upright.png")).unwrap();
    let mut turn = std::process::Command::new("oiiotool");
    output_of(turn.current_dir(&desk.0).args("from.png --orientation 6 -o turned.tif".split(' ')));
    let [stored, upright] = ["stored.png", "upright.png"].map(|name| {
        assert_eq!(desk.run(&format!("render turned.tif to.png {QUICK} --effect-mask {name} -o out.png")), "");
        desk.read("out.png")
    });
    assert!(stored == upright && desk.tinted("--mask-from upright.png").1.contains("the other way round"));
}
