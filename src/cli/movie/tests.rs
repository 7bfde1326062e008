//! What ffprobe might say of any file.

use proptest::prelude::*;
use serde_json::{Value, json};

use super::index::{IndexEntry, falls_short};
use super::probe::Stream;
use crate::picture::Ratio;
use crate::reference::seeded;

fn report() -> Value {
    json!({
        "pixel_formats": [{"name": "yuva444p12le", "flags": {"alpha": 1}, "components": [{"bit_depth": 12}]}],
        "streams": [{
            "codec_type": "video", "width": 720, "height": 576, "pix_fmt": "yuva444p12le", "sample_aspect_ratio": "16:15", "time_base": "1/600",
            "r_frame_rate": "50/1", "avg_frame_rate": "25/1", "nb_frames": "4", "duration_ts": 96,
            "color_primaries": "bt2020", "color_transfer": "smpte2084", "side_data_list": [{"rotation": -90}],
        }],
    })
}

#[test]
fn an_interlaced_stream_on_its_side_has_the_rate_of_its_frames_and_an_upright_shape() {
    let stream = Stream::of_report(&report()).unwrap();
    assert_eq!((stream.size.to_array(), stream.tags.rate), ([576, 720], Some(Ratio(25, 1))));
    assert_eq!((stream.tags.pixel_aspect, stream.tags.bits), (Some(0.9375), Some(12)));
}

fn any_value() -> impl Strategy<Value = Value> {
    prop_oneof![
        any::<i64>().prop_map(Value::from),
        (0..20_000).prop_map(Value::from),
        any::<f64>().prop_map(Value::from),
        "-?[0-9]{0,20}[/:]?-?[0-9]{0,20}".prop_map(Value::from),
        Just(Value::Null),
    ]
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn any_report_gives_a_usable_stream_or_a_cause(
        changes in prop::collection::vec((any::<prop::sample::Index>(), any_value()), 1..4),
        depth in any_value(),
        lines in prop::collection::vec("((pts|dts|duration|flags)=(-?[0-9]{1,19}|N/A|K_|_D)\\|){0,4}", 0..4),
    ) {
        let mut report = report();
        report["pixel_formats"][0]["components"][0]["bit_depth"] = depth;
        for (place, value) in changes {
            let members = report["streams"][0].as_object_mut().unwrap();
            let index = place.index(members.len());
            *members.values_mut().nth(index).unwrap() = value;
        }
        match Stream::of_report(&report) {
            Ok(stream) => {
                prop_assert!(stream.size.min_element() > 0 && (0.09..11.0).contains(&stream.tags.aspect()));
                prop_assert!(stream.tags.rate.is_none_or(|rate| rate.value().is_normal()));
                let packets: Vec<IndexEntry> = lines.iter().filter_map(|line| IndexEntry::parse(line)).collect();
                prop_assert!(stream.claimed.is_none_or(|own| !falls_short(&packets, own) || own[0] > packets.len() as i64));
            }
            Err(cause) => prop_assert!(cause.to_string().len() > 10),
        }
    }
}
