//! `halfway cut`.

use std::process::Command;

use glam::{DVec2, Vec4};

use crate::command::Desk;
use crate::common::process::output_of;
use crate::common::{Raster, disc, texture};

/// Frames 101 to 130: a disc that goes a pixel a frame and jumps by 14 more at 111, then another scene from 123.
fn desk(name: &str) -> Desk {
    let desk = Desk::new(name);
    for frame in 101..=130 {
        let x = f64::from(frame - 60 + if frame < 111 { 0 } else { 14 });
        let (set, shape) = (texture(u64::from(frame >= 123), 7.0), disc(DVec2::new(x, 48.0), 18.0));
        let tint = if frame < 123 { Vec4::new(0.8, 0.6, 0.4, 1.0) } else { Vec4::new(0.3, 0.6, 1.0, 1.0) };
        let raster = Raster::new(160, 96, |place| shape(place).max(set(place) * tint));
        desk.save(&format!("clip.{frame}.png"), &raster, |image| image.into_rgb8().into());
    }
    desk
}

fn changed(desk: &Desk) -> Vec<u32> {
    (101..=130)
        .filter(|frame| desk.read(&format!("clip.{frame}.png")) != desk.read(&format!("out.{frame}.png")))
        .collect()
}

#[test]
fn a_jump_cut_is_found_and_mended_with_no_jump_in_speed_and_a_change_of_scene_is_left() {
    let desk = desk("cut-found");
    assert_eq!(desk.run("cut clip.###.png -o out.###.png"), "jump cut at frame 111\n");
    assert_eq!(changed(&desk), [108, 109, 110, 111, 112, 113]);
    let spots: Vec<_> = (106..=115).map(|frame| desk.raster(&format!("out.{frame}.png")).bright_spot()).collect();
    assert!(spots.iter().all(|(_, area)| (area / spots[0].1 - 1.0).abs() < 0.06), "{spots:?}");
    let speeds: Vec<f64> = spots.windows(2).map(|pair| pair[1].0.x - pair[0].0.x).collect();
    let is_smooth = speeds.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 1.6);
    assert!(is_smooth && speeds.iter().all(|speed| (0.8..5.0).contains(speed)), "{speeds:?}");

    desk.run("cut clip.###.png --at 111 --frames 2 -o out.###.png");
    assert_eq!(changed(&desk), [110, 111]);
}

#[test]
fn a_movie_keeps_its_length_its_rate_and_its_sound() {
    let desk = desk("cut-movie");
    let run = |program: &str, arguments: &str| {
        output_of(Command::new(program).current_dir(&desk.0).args(["-v", "error"]).args(arguments.split(' ')))
    };
    run("ffmpeg", "-r 30000/1001 -start_number 101 -i clip.%d.png -f lavfi -i sine=d=1 -crf 10 clip.mp4");
    assert_eq!(desk.run("cut clip.mp4 -o out.mp4"), "jump cut at frame 11\n");
    let streams = run("ffprobe", "-show_entries stream=codec_type,r_frame_rate,nb_frames -of csv=p=0 out.mp4");
    assert!(streams.starts_with("video,30000/1001,30\naudio"), "{streams}");
}

#[test]
fn a_cut_outside_the_clip_a_gap_and_a_result_over_the_clip_are_refused() {
    let desk = desk("cut-refused");
    let refusal = |arguments: &str| desk.refusal(&mut desk.command(&format!("cut {arguments}")));
    assert!(refusal("clip.###.png --at 101 -o out.###.png").contains("from 102 to 130"));
    assert!(refusal("clip.###.png --at 111 -o clip.###.png").contains("input"));
    assert!(refusal("from.png -o out.###.png").contains("one picture"));
    std::fs::remove_file(desk.0.join("clip.120.png")).unwrap();
    assert!(refusal("clip.###.png -o out.###.png").contains("frame 120 is missing"));
}

#[test]
fn removed_frames_leave_a_join_that_is_mended_and_the_rest_as_it_was() {
    let desk = desk("cut-removed");
    assert_eq!(desk.run("cut clip.###.png --remove 114-117 --remove 23-30 --frames 2 -o out.###.png"), "");
    let is_copy = |frame: u32, of: u32| desk.read(&format!("out.{frame}.png")) == desk.read(&format!("clip.{of}.png"));
    assert!(is_copy(112, 112) && !is_copy(113, 113) && !is_copy(114, 118) && is_copy(115, 119) && is_copy(118, 122));
    assert!(!desk.0.join("out.119.png").exists());
    assert!(desk.refusal(&mut desk.command("cut clip.###.png --remove 120-140 -o x.###.png")).contains("101 to 130"));
}

#[test]
fn a_keyframe_is_no_cut_and_a_small_jump_of_the_whole_frame_is_one() {
    let (desk, set) = (Desk::new("cut-drift"), texture(4, 5.0));
    let scene = Raster::new(720, 368, |place| (set(place) - 0.5) * 2.0 + 0.5);
    desk.save("scene.png", &scene, |own| own.into_rgb8().into());
    let drift = "scale=2880:1472,crop=1280:720:n/2+32*gte(n\\,24):0:exact=1,scale=320:180";
    let encode =
        format!("-v error -loop 1 -i scene.png -vf {drift} -frames:v 36 -g 12 -crf 36 -pix_fmt yuv420p clip.mp4");
    output_of(Command::new("ffmpeg").current_dir(&desk.0).args(encode.split(' ')));
    assert_eq!(desk.run("cut clip.mp4 --range 1 -o out.mp4"), "jump cut at frame 25\n");
}
