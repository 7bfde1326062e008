//! The command and the model's file, and what the command does with meaning.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::PathBuf;
use std::process::Command;
use std::sync::mpsc;

use glam::DVec2;

use crate::command::{Desk, beside_subject};
use crate::common::process::{model_file, output_of};
use crate::common::{Raster, animals, grey};

const SIDE: f64 = 256.0;
const RENDER: &str = "render from.png to.png --subject off -o out.png";

fn with_animals(name: &str) -> Desk {
    let desk = Desk::new(name);
    for (which, name) in ["from.png", "to.png"].into_iter().enumerate() {
        desk.save(name, &Raster::new(256, 256, animals::color(which, SIDE)), |image| image.into_rgb8().into());
    }
    desk
}

/// On a machine that has no model, and whose cache is in the desk.
pub fn bare(desk: &Desk, arguments: &str) -> Command {
    let mut command = desk.command(arguments);
    std::fs::create_dir_all(desk.0.join("cache")).unwrap();
    command.env_remove("HALFWAY_MODEL").env("XDG_CACHE_HOME", desk.0.join("cache"));
    command
        .env("HF_HOME", desk.0.join("hub"))
        .env_remove("HF_HUB_CACHE")
        .env_remove("HUGGINGFACE_HUB_CACHE")
        .env_remove("HF_TOKEN");
    command
}

fn cached(desk: &Desk) -> Vec<PathBuf> {
    let entries = desk.0.join("cache/halfway/dinov2-small").read_dir().into_iter().flatten();
    entries.map(|entry| entry.unwrap().path()).collect()
}

/// The same, online with a hub on this machine that answers one request with `body`, and claims the model's length.
fn online(desk: &Desk, arguments: &str, body: Vec<u8>) -> Command {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut command = bare(desk, arguments);
    command.env("HF_HUB_OFFLINE", "0").env("HF_ENDPOINT", format!("http://{}/", listener.local_addr().unwrap()));
    command.env_remove("TRANSFORMERS_OFFLINE").env("NO_PROXY", "127.0.0.1").env("no_proxy", "127.0.0.1");
    std::thread::spawn(move || {
        let mut stream = listener.accept().unwrap().0;
        let lines = BufReader::new(&stream).lines().map(Result::unwrap);
        let request: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
        assert!(request[0].starts_with("GET /facebook/dinov2-small/resolve/"), "{request:?}");
        let length = model_file().metadata().unwrap().len();
        write!(stream, "HTTP/1.1 200 OK\r\nContent-Length: {length}\r\n\r\n").unwrap();
        stream.write_all(&body).unwrap();
    });
    command
}

#[test]
fn without_the_model_auto_warns_once_and_matches_by_looks_and_on_is_refused() {
    let desk = with_animals("no-model");
    let warning = beside_subject(output_of(&mut bare(&desk, "render from.png to.png --frames 3 -o auto.#.png")));
    assert!(warning.lines().count() == 1 && warning.contains("without meaning"), "{warning}");
    assert_eq!(
        output_of(&mut bare(&desk, "render from.png to.png --frames 3 --meaning off --subject off -o off.#.png")),
        ""
    );
    assert_eq!(desk.read("auto.2.png"), desk.read("off.2.png"));
    desk.run("setup -o new.json");
    for insisting in ["--meaning on", "--require-model", "--setup new.json"] {
        assert!(desk.refusal(&mut bare(&desk, &format!("{RENDER} {insisting}"))).contains("halfway model"));
    }
}

#[test]
fn a_damaged_model_is_named_and_never_used() {
    let (desk, mut bytes) = (Desk::new("damaged-model"), std::fs::read(model_file()).unwrap());
    bytes[40_000_000] ^= 1;
    desk.write("model.safetensors", bytes);
    let refusal = desk.refusal(&mut desk.command(&format!("{RENDER} --meaning on --model .")));
    let warning = desk.run(&format!("{RENDER} --model ."));
    assert!([refusal, warning].iter().all(|text| text.contains("model.safetensors") && text.contains("damaged")));
    std::fs::remove_dir_all(desk.0).unwrap();
}

#[test]
fn downloads_that_break_off_are_wrong_or_run_together_leave_a_whole_file_or_none() {
    let (desk, whole) = (Desk::new("download"), std::fs::read(model_file()).unwrap());
    for body in [whole[..1 << 20].to_vec(), vec![0; whole.len()]] {
        let output = online(&desk, "model", body).output().unwrap();
        assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("could not be fetched"));
        assert_eq!(cached(&desk), Vec::<PathBuf>::new());
    }
    std::thread::scope(|scope| {
        for arguments in ["model", &format!("{RENDER} --meaning on")] {
            let mut command = online(&desk, arguments, whole.clone());
            scope.spawn(move || output_of(&mut command));
        }
    });
    let [file] = &cached(&desk)[..] else { panic!("{:?}", cached(&desk)) };
    assert!(std::fs::read(file).unwrap() == whole);
    let output = bare(&desk, "model").output().unwrap();
    assert_eq!(String::from_utf8(output.stdout).unwrap().trim(), file.to_str().unwrap());
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains("cutting out subjects"));
    std::fs::remove_dir_all(desk.0).unwrap();
}

/// A server on this machine. It gives each request, in lower case, to `answer`.
fn serve(mut answer: impl FnMut(String, TcpStream) + Send + 'static) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for stream in listener.incoming().map(Result::unwrap) {
            let lines = BufReader::new(&stream).lines().map(Result::unwrap).take_while(|line| !line.is_empty());
            answer(lines.collect::<Vec<String>>().join("\n").to_lowercase(), stream);
        }
    });
    address
}

#[test]
fn a_stalled_download_is_resumed_and_only_the_endpoint_gets_the_token() {
    let (desk, whole, (sender, requests)) =
        (Desk::new("resume"), std::fs::read(model_file()).unwrap(), mpsc::channel());
    let (stores_sender, mut stalled) = (sender.clone(), Vec::new());
    let store = serve(move |request, mut stream| {
        let start = request.split_once("range: bytes=").map(|own| own.1.split('-').next().unwrap().parse().unwrap());
        let (status, rest) =
            start.map_or(("200 OK", &whole[..]), |start: usize| ("206 Partial Content", &whole[start..]));
        stores_sender.send(request).unwrap();
        write!(stream, "HTTP/1.1 {status}\r\nContent-Length: {}\r\n\r\n", rest.len()).unwrap();
        stream.write_all(if start.is_none() { &rest[..1000] } else { rest }).unwrap();
        stalled.push(stream);
    });
    let hub = serve(move |request, mut stream| {
        sender.send(request).unwrap();
        write!(
            stream,
            "HTTP/1.1 302 Found\r\nLocation: {store}/blob\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"
        )
        .unwrap();
    });
    let mut command = online(&desk, &format!("{RENDER} --meaning on --warp halfway --quality draft"), Vec::new());
    output_of(command.env("HF_ENDPOINT", hub).env("HF_TOKEN", "made-up").env("HF_HUB_DOWNLOAD_TIMEOUT", "2"));
    let requests: Vec<String> = requests.try_iter().collect();
    assert!(requests.iter().all(|own| own.contains("bearer made-up") != own.starts_with("get /blob")), "{requests:?}");
    assert!(requests.last().unwrap().contains("range: bytes=1000-") && cached(&desk).len() == 1, "{requests:?}");
    std::fs::remove_dir_all(desk.0).unwrap();
}

#[test]
fn a_copy_in_the_hubs_own_cache_is_used() {
    let desk = Desk::new("hub-cache");
    let folder =
        desk.0.join("hub/hub/models--facebook--dinov2-small/snapshots/ed25f3a31f01632728cabb09d1542f84ab7b0056");
    std::fs::create_dir_all(&folder).unwrap();
    std::os::unix::fs::symlink(model_file(), folder.join("model.safetensors")).unwrap();
    let by_home = output_of(&mut bare(&desk, "model"));
    let by_cache =
        output_of(bare(&desk, "model").env("HF_HOME", "elsewhere").env("HF_HUB_CACHE", desk.0.join("hub/hub")));
    assert!(
        [by_home, by_cache].iter().all(|own| own.starts_with(folder.to_str().unwrap())) && cached(&desk).is_empty()
    );
}

#[test]
fn a_saved_field_knows_whether_it_had_the_model() {
    let desk = Desk::new("field-model");
    desk.run("solve from.png to.png --subject off -o with.hwf");
    output_of(&mut bare(&desk, "solve from.png to.png --subject off -o without.hwf"));
    for (field, right, wrong) in [("with", "on", "off"), ("without", "off", "on")] {
        let render = |meaning: &str| bare(&desk, &format!("{RENDER} --field {field}.hwf --meaning {meaning}"));
        assert!(desk.refusal(&mut render(wrong)).contains(&format!("matched {field} the model")));
        assert_eq!(output_of(&mut render(right)) + &output_of(&mut render("auto")), "");
    }
}

#[test]
fn suggested_points_lie_on_features_well_apart_and_carry_the_match() {
    let desk = with_animals("suggest");
    desk.run("suggest from.png to.png --subject off -o found.txt");
    let text = String::from_utf8(desk.read("found.txt")).unwrap();
    let numbers: Vec<f64> = (text.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace))
        .map(|number| number.parse().unwrap())
        .collect();
    let pairs: Vec<[DVec2; 2]> = numbers.chunks(4).map(|row| [&row[..2], &row[2..]].map(DVec2::from_slice)).collect();
    assert!((8..=12).contains(&pairs.len()), "{text}");
    let middles: Vec<DVec2> = pairs.iter().map(|[from, to]| from.midpoint(*to)).collect();
    assert!(middles.iter().enumerate().all(|(i, own)| middles[..i].iter().all(|other| own.distance(*other) > 10.0)));
    for (cat, fox) in animals::features(0, SIDE).into_iter().zip(animals::features(1, SIDE)) {
        assert!(pairs.iter().any(|[from, to]| from.distance(cat) < 14.0 && to.distance(fox) < 18.0), "{text}");
    }
    desk.run("render from.png to.png --points found.txt --meaning off --subject off -o guided.png");
    desk.run(RENDER);
    assert!(desk.raster("guided.png").mean_difference(&desk.raster("out.png")) < 0.03);

    desk.save("flat.png", &Raster::new(256, 256, |_| grey(0.5)), |image| image.into_rgb8().into());
    assert!(desk.refusal(&mut desk.command("suggest from.png flat.png --subject off -o none.txt")).contains("by hand"));
}

#[test]
fn blends_and_chains_match_by_meaning() {
    let desk = with_animals("meaning-lists");
    let cat = animals::color(0, SIDE);
    let moved = Raster::new(256, 256, |place| cat(place - DVec2::new(70.0, -30.0)));
    desk.save("moved.png", &moved, |image| image.into_rgb8().into());
    desk.run("chain from.png to.png --subject off --frames 3 -o chain.#.png");
    desk.run("blend from.png to.png moved.png -o blend.png");
    let [cat, fox] = [0, 1].map(|which| animals::features(which, SIDE));
    for eye in 0..2 {
        // A pupil is dark only where every picture has its own there.
        let pupil = |name: &str, place: DVec2| desk.raster(name).at(place.x as usize + 1, place.y as usize + 1).y;
        assert!(pupil("chain.2.png", cat[eye].midpoint(fox[eye])) < 0.2);
        assert!(pupil("blend.png", (2.0 * cat[eye] + fox[eye] + DVec2::new(70.0, -30.0)) / 3.0) < 0.2);
    }
}
