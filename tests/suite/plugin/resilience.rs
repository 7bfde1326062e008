//! Threads, aborts, reloads and failures.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicI32, Ordering};

use glam::DVec2;

use super::failures::is_striped;
use super::scene;
use crate::common::process::{output_of, rerun_in_child, validated_output_of};
use crate::host::node::{Request, WHOLE};
use crate::host::opengl::OpenGl;
use crate::host::personality::*;
use crate::host::{Host, OK, native, sys::*};

/// The layer of `native/faults.c`. Its variables can be read and set once a test runs under it.
struct Faults(libloading::Library);

impl Faults {
    /// Reruns the test under the layer, and returns it only in that run.
    fn for_this_test(environment: &[(&str, &str)]) -> Option<Self> {
        let Some(mut child) = rerun_in_child() else {
            // SAFETY: the library is the tests' own.
            return Some(Self(unsafe { libloading::Library::new(std::env::var("FAULTS").unwrap()) }.unwrap()));
        };
        static LAYER: std::sync::OnceLock<std::path::PathBuf> = std::sync::OnceLock::new();
        let library = LAYER.get_or_init(|| {
            let library = native::compile("faults");
            let manifest = serde_json::json!({"file_format_version": "1.1.0", "layer": {
                "name": "VK_LAYER_HALFWAY_faults", "type": "GLOBAL", "library_path": library, "api_version": "1.3.0",
                "implementation_version": "1", "description": "faults",
                "functions": {"vkGetInstanceProcAddr": "faults_instance_proc", "vkGetDeviceProcAddr": "faults_device_proc"},
            }});
            std::fs::write(native::folder().join("faults.json"), manifest.to_string()).unwrap();
            library
        });
        child.env("VK_LAYER_PATH", native::folder()).env("VK_INSTANCE_LAYERS", "VK_LAYER_HALFWAY_faults");
        assert!(output_of(child.env("FAULTS", library).envs(environment.iter().copied())).contains("1 passed"));
        None
    }

    fn variable(&self, name: &str) -> &AtomicI32 {
        // SAFETY: each is an atomic int that lives as long as the library.
        unsafe { &**self.0.get::<*const AtomicI32>(name).unwrap() }
    }

    fn get(&self, name: &str) -> i32 {
        self.variable(name).load(Ordering::SeqCst)
    }

    fn set(&self, name: &str, value: i32) {
        self.variable(name).store(value, Ordering::SeqCst);
    }
}

#[test]
fn threads_and_instances_at_once_give_the_frames_of_one_thread() {
    for personality in ALL {
        let host = Host::load(personality);
        let nodes = [scene::usual(&host), scene::usual(&host)];
        nodes[1].set("stiffness", 3.0);
        for node in &nodes {
            node.key("alpha", 0.0, DVec2::ZERO);
            node.key("alpha", 3.0, DVec2::splat(1.2));
        }
        let frame = |job: usize| nodes[job % 2].render(Request { time: (1 + job / 2) as f64, ..WHOLE });
        let together = std::thread::scope(|scope| {
            [0, 1, 2, 3, 4, 5].map(|job| scope.spawn(move || frame(job))).map(|thread| thread.join().unwrap())
        });
        assert_eq!(nodes[0].ask("OfxActionPurgeCaches", 0.0, "").0, OK);
        assert!(together == [0, 1, 2, 3, 4, 5].map(frame), "{}", personality.name);
    }
}

#[test]
fn a_thread_that_used_the_plug_in_can_end_after_the_library_is_closed() {
    let exported = std::thread::spawn(|| {
        let (host, path) = (Host::load(NATRON), native::folder().join("thread.txt"));
        let node = scene::usual(&host);
        node.set_text("pointsFile", path.to_str().unwrap());
        node.press("exportPoints");
        path
    });
    assert!(exported.join().unwrap().exists());
}

#[test]
fn an_abort_in_mid_solve_and_reloading_leak_nothing_in_any_host() {
    let Some(faults) = Faults::for_this_test(&[]) else { return };
    for personality in ALL {
        let host = Host::load(personality);
        let node = scene::usual(&host);
        node.log().abort_after = Some(3);
        let before = faults.get("dispatches");
        assert!(node.try_render(WHOLE).is_ok());
        let aborted = faults.get("dispatches") - before;
        node.log().abort_after = None;
        let before = faults.get("dispatches");
        assert!(scene::disc_in(&node.render(WHOLE), 1.0).distance(DVec2::new(76.0, 58.0)) < 0.5);
        assert!(aborted > 0 && 5 * aborted < faults.get("dispatches") - before && node.log().messages.is_empty());
        drop(node);

        assert_eq!([host.send("OfxActionUnload"), host.send("OfxActionUnload")], [OK; 2]);
        assert_eq!(["live_devices", "live_allocations", "live_images"].map(|name| faults.get(name)), [0; 3]);
        assert_eq!(host.send("OfxActionLoad"), OK);
        scene::usual(&host).render(WHOLE);
        assert_eq!(faults.get("live_devices"), 1);
    }
}

#[test]
fn cancelling_the_progress_fails_the_render_except_where_the_host_would_cache_it() {
    for (personality, status) in [(NUKE, Some(kOfxStatFailed)), (NATRON, None)] {
        let host = Host::load(personality);
        let node = scene::usual(&host);
        node.log().cancel_after = Some(0.2);
        assert_eq!(node.try_render(WHOLE).err(), status);
        assert!(node.log().messages.is_empty());
    }
}

#[test]
fn a_lost_device_and_exhausted_memory_are_reported_and_the_next_render_recovers() {
    let Some(faults) = Faults::for_this_test(&[]) else { return };
    let host = Host::load(NUKE);
    let node = scene::usual(&host);
    faults.set("refuse_memory", 1);
    assert_eq!(node.try_render(WHOLE).err(), Some(kOfxStatErrMemory));
    assert!(node.log().messages[0].contains("out of memory"));
    faults.set("refuse_memory", 0);
    let frame = node.render(WHOLE);

    faults.set("lose_device", 1);
    assert_eq!(node.try_render(WHOLE).err(), Some(kOfxStatFailed));
    assert!(node.log().messages[1].contains("reset"));
    assert!(node.render(WHOLE) == frame && !node.log().posted);
    assert_eq!(faults.get("live_devices"), 1);
}

#[test]
fn the_cache_keeps_to_its_budget_and_obeys_purge() {
    let Some(faults) = Faults::for_this_test(&[("HALFWAY_CACHE_MB", "4")]) else { return };
    let host = Host::load(NATRON);
    let node = scene::usual(&host);
    let images_after = |stiffness: i32| {
        node.set("stiffness", stiffness);
        node.render(WHOLE);
        faults.get("live_images")
    };
    let counts: Vec<i32> = (1..=14).map(images_after).collect();
    assert!(counts[1] > counts[0] && counts[13] < counts[0] + 6 * (counts[1] - counts[0]), "{counts:?}");
    node.ask("OfxActionPurgeCaches", 0.0, "");
    assert_eq!(faults.get("live_images"), 0);
}

#[test]
fn two_thousand_renders_with_changing_parameters_leave_main_and_device_memory_flat() {
    let Some(faults) = Faults::for_this_test(&[("HALFWAY_CACHE_MB", "4")]) else { return };
    let (host, mut random) = (Host::load(NATRON), fastrand::Rng::with_seed(3));
    let node = scene::usual(&host);
    node.choose("quality", "Draft");
    let mut largest_use = |renders: usize| {
        let use_after = |render: usize| {
            node.set("alpha", 1.4 * random.f64() - 0.2);
            match render % 50 {
                0 => node.set_place("point1To", scene::ENDS[1] + random.f64()),
                10 => node.set("colorHigh", random.f64()),
                15 => node.set("colorHighOn", false),
                20 | 45 => node.choose("view", ["Morph", "Mismatch", "ST map of To", "Side"][render / 25 % 4]),
                30 => node.choose("filter", ["Bicubic", "Lanczos"][render / 50 % 2]),
                _ => node.set("extrapolation", 0.1 * random.f64()),
            }
            node.render(Request { scale: 0.25, ..WHOLE });
            let pages: i32 =
                std::fs::read_to_string("/proc/self/statm").unwrap().split(' ').nth(1).unwrap().parse().unwrap();
            glam::IVec2::new(4 * pages, faults.get("live_allocations"))
        };
        (0..renders).map(use_after).reduce(glam::IVec2::max).unwrap()
    };
    let (early, late) = (largest_use(600), largest_use(1400));
    assert!(late.cmple(early + glam::IVec2::new(8 << 10, 0)).all(), "KiB and allocations went from {early} to {late}");
    // Every image that is left belongs to the cache, which keeps to its budget.
    node.ask("OfxActionPurgeCaches", 0.0, "");
    assert_eq!(faults.get("live_images"), 0);
}

#[test]
fn with_textures_a_change_of_alpha_gives_vulkan_nothing_to_do() {
    let Some(faults) = Faults::for_this_test(&[]) else { return };
    let (host, opengl) = (Host::load(NATRON), OpenGl::new());
    let (node, request) = (scene::usual(&host), Request { opengl: Some(&opengl), ..WHOLE });
    node.ask("OfxActionOpenGLContextAttached", 1.0, "");
    node.render(request);
    // Any submission at all would now fail.
    faults.set("lose_device", 1);
    node.set("alpha", 0.75);
    assert!(scene::disc_in(&node.render(request), 1.0).distance(DVec2::new(94.0, 67.0)) < 0.5);
    assert_eq!(faults.get("lose_device"), 1);
}

#[test]
fn a_missing_input_is_reported_and_connecting_it_recovers() {
    for personality in ALL.into_iter().filter(|personality| personality.contexts.contains(&GENERAL)) {
        let host = Host::load(personality);
        let node = scene::usual(&host);
        node.connect("SourceFrom", None);
        assert!((0..2).all(|_| is_striped(&node.render_anyhow(WHOLE).1)));
        assert!(node.log().messages[0].contains("SourceFrom has no picture"), "{}", personality.name);
        node.connect("SourceFrom", Some(scene::footage(0)));
        node.render(WHOLE);
        assert!(!node.log().posted);
    }
}

#[test]
fn without_a_driver_the_plug_in_loads_says_what_to_install_and_prints_nothing() {
    if let Some(mut child) = rerun_in_child() {
        let output = output_of(
            child.arg("--quiet").env("VK_ICD_FILENAMES", "/nowhere.json").env("VK_DRIVER_FILES", "/nowhere.json"),
        );
        let printed: Vec<&str> =
            output.lines().filter(|line| !(line.is_empty() || *line == "." || line.contains("test"))).collect();
        assert!(output.contains("1 passed") && printed.is_empty(), "{output}");
        return;
    }
    let host = Host::load(RESOLVE);
    let node = scene::usual(&host);
    assert!(is_striped(&node.render(WHOLE)) && node.log().messages[0].contains("mesa-vulkan-drivers"));
}

#[test]
fn loading_rendering_and_unloading_pass_khronos_validation() {
    if let Some(mut child) = rerun_in_child() {
        assert!(validated_output_of(&mut child).contains("1 passed"));
        return;
    }
    let host = Host::load(FLAME);
    let node = scene::usual(&host);
    for &depth in FLAME.depths {
        assert!(node.render(Request { depth: Some(depth), ..WHOLE }).bright_spot().1 > 700.0);
    }
}
