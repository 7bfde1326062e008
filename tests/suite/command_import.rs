//! `halfway import`.

use glam::DVec2;

use crate::command::Desk;

/// The disc of from.png, and a track that finds that of to.png at frame 1002.
const SCRIPT: &str = r#"#! nuke -nx
version 15.1 v3
Root {
 format "2048 1556 0 0 2048 1556 1 2K_Super_35(full-ap)"
}
Read {
 format "101 63 0 0 101 63 1 "
}
Tracker3 {
 track1 {30.5 32.5}
 name OnFrom
}
Tracker3 {
 track1 {{curve x1001 50.5 70.5} {curve x1001 12.5 32.5}}
 name OnTo
}
Roto {
 curves {{{v x3f99999a} {f 0} {n {layer Root {curvegroup Logo 512 bezier
  {{cc {f 8192} {px 1 {0 0} {1 1} {0 0} {0 0} {9 1} {0 0} {0 0} {9 9} {0 0}}} idem} {a fx 2}}}}}}
 name Roto1
}
"#;

const KEYFRAMES: &str = "Adobe After Effects 8.0 Keyframe Data\n\nTransform\tPosition\n\
                         \tFrame\tX pixels\tY pixels\n\t0\t50.5\t50.5\n\t1\t70.5\t30.5\n\nEnd of Keyframe Data\n";

#[test]
fn imported_tracks_steer_the_morph_at_their_own_frames() {
    let desk = Desk::new("import");
    desk.write("shot.nk", SCRIPT);
    desk.write("mocha.txt", KEYFRAMES.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    for to in ["shot.nk:OnTo", "mocha.txt --first-frame 1001"] {
        let said = desk.run(&format!("import shot.nk:OnFrom {to} -o shot.json"));
        assert!(
            said.contains("shot.json: 1 point, with keys from frame 1001 to 1002") && said.contains("101×63"),
            "{said}"
        );
        desk.run("render from.png to.png --setup shot.json --warp tps --frame 1002 -o out.png");
        assert!(desk.raster("out.png").bright_spot().0.distance(DVec2::new(50.0, 30.0)) < 0.2, "{to}");
    }

    let said = desk.run("import shot.nk:Roto1 --on-to --closed matte --size-to 50x40 --setup shot.json -o shot.json");
    assert!(said.contains("warning: feather left out: Logo"), "{said}");
    let setup = String::from_utf8(desk.read("shot.json")).unwrap();
    assert!(setup.contains("\"point\"") && setup.contains("\"matte\",\n     \"to\": [[0.5, 38.5], "), "{setup}");
}

#[test]
fn what_cannot_be_imported_gets_one_line_and_writes_nothing() {
    let desk = Desk::new("import-refused");
    desk.write("shot.nk", SCRIPT);
    desk.write("work.json", SCRIPT);
    desk.write("cut.nk", &SCRIPT[..SCRIPT.len() - 30]);
    desk.write("pasted.txt", &SCRIPT[SCRIPT.find("Roto {").unwrap()..]);
    for (arguments, cause) in [
        ("cut.nk -o a.json", "cut.nk: line 17: the Roto node that starts here is cut off"),
        ("shot.nk:Roto2 -o a.json", "named Roto2, only OnFrom, OnTo, Roto1"),
        ("pasted.txt -o a.json", "give the size"),
        ("pasted.txt --size 0x0 -o a.json", "0×0"),
        ("from.png -o a.json", "from.png: it is not text"),
        ("shot.nk -o from.png", "a setup is written as .json"),
        ("work.json -o work.json", "would replace an input"),
        ("shot.nk --closed grid -o a.json", "one of ignore, matte, rate, curve"),
    ] {
        let message = desk.refusal(&mut desk.command(&format!("import {arguments}")));
        assert!(message.contains(cause), "{message}");
    }
}
