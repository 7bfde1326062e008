//! Clips, and their images in each host's layout.

use std::cell::RefCell;
use std::ffi::{c_char, c_int};
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use glam::{DVec2, Vec4};
use half::f16;
use halfway::Depth;

use super::node::Node;
use super::personality::Personality;
use super::props::Props;
use super::rules::{Call, allows};
use super::{OK, action, answer, complain, object, sys::*, text};
use crate::common::Raster;

/// Fills the bytes that a render must leave alone.
const UNTOUCHED: u8 = 0x3b;

/// What is connected to a clip: a colour at each canonical place and time, within a region.
#[derive(Clone)]
pub struct Footage {
    pub region: [f64; 4],
    pub aspect: f64,
    pub components: &'static str,
    /// Outside them it has no image.
    pub frames: RangeInclusive<f64>,
    pub color: Arc<dyn Fn(DVec2, f64) -> Vec4 + Send + Sync>,
}

impl Footage {
    pub fn still(width: f64, height: f64, color: impl Fn(DVec2) -> Vec4 + Send + Sync + 'static) -> Self {
        Self {
            region: [0.0, 0.0, width, height],
            aspect: 1.0,
            components: "RGBA",
            frames: f64::MIN..=f64::MAX,
            color: Arc::new(move |place, _| color(place)),
        }
    }

    pub fn bounds(&self, scale: f64) -> [i32; 4] {
        let pixels = |edge: usize| self.region[edge] * scale / if edge.is_multiple_of(2) { self.aspect } else { 1.0 };
        [pixels(0).floor(), pixels(1).floor(), pixels(2).ceil(), pixels(3).ceil()].map(|edge| edge as i32)
    }

    pub fn raster(&self, time: f64, scale: f64) -> Raster {
        let [left, bottom, right, top] = self.bounds(scale);
        Raster::new((right - left) as usize, (top - bottom) as usize, |pixel| {
            let place = DVec2::new((f64::from(left) + pixel.x + 0.5) * self.aspect, f64::from(top) - pixel.y - 0.5);
            (self.color)(place / scale, time)
        })
    }
}

pub struct Clip {
    pub name: String,
    pub props: Props,
    pub footage: Mutex<Option<Footage>>,
    pub node: usize,
}

/// Its property set comes first, so that the two share a handle.
#[repr(C)]
pub struct Image {
    pub props: Props,
    pub bounds: [i32; 4],
    bytes: Vec<u8>,
    row_bytes: usize,
    depth: Depth,
    order: &'static [usize],
    personality: Personality,
    pub node: usize,
}

fn channel_bytes(depth: Depth) -> usize {
    [(Depth::U8, 1), (Depth::F32, 4)].into_iter().find(|known| known.0 == depth).map_or(2, |known| known.1)
}

impl Image {
    pub fn new(node: &Node, footage: &Footage, bounds: [i32; 4], Job { scale, depth, .. }: Job) -> Self {
        let personality = node.personality;
        let order: &[usize] = match footage.components {
            "RGB" => &[0, 1, 2],
            "Alpha" => &[3],
            _ if personality.bgra => &[2, 1, 0, 3],
            _ => &[0, 1, 2, 3],
        };
        let row_bytes = (bounds[2] - bounds[0]) as usize * order.len() * channel_bytes(depth) + 12;
        let bytes = vec![UNTOUCHED; row_bytes * (bounds[3] - bounds[1]) as usize];
        let image = Self {
            props: Props::default(),
            bounds,
            bytes,
            row_bytes,
            depth,
            order,
            personality,
            node: node.handle() as usize,
        };
        let depth_name = [(Depth::U8, "Byte"), (Depth::U16, "Short"), (Depth::F16, "Half")]
            .into_iter()
            .find(|known| known.0 == depth);
        let premultiplication = if personality.straight_alpha { "UnPremultiplied" } else { "Premultiplied" };
        (image.props)
            .put("OfxImagePropData", image.bytes[image.offset(bounds[0], bounds[1])..].as_ptr())
            .put("OfxImagePropRowBytes", row_bytes as i32 * if personality.top_row_first { -1 } else { 1 })
            .put_all("OfxImagePropBounds", bounds)
            .put_all("OfxImagePropRegionOfDefinition", footage.bounds(scale))
            .put("OfxImagePropPixelAspectRatio", footage.aspect)
            .put("OfxImagePropUniqueIdentifier", "always the same")
            .put_all("OfxImageEffectPropRenderScale", [(personality.image_scale)(scale); 2])
            .put(
                "OfxImageEffectPropPixelDepth",
                format!("OfxBitDepth{}", depth_name.map_or("Float", |known| known.1)).as_str(),
            )
            .put("OfxImageEffectPropComponents", format!("OfxImageComponent{}", footage.components).as_str())
            .put("OfxImageEffectPropPreMultiplication", format!("OfxImageAlpha{premultiplication}").as_str());
        if personality.bgra {
            image.props.put("OfxImageEffectPropPixelOrder", "OfxImagePixelOrderBGRA");
        }
        image
    }

    fn offset(&self, x: i32, y: i32) -> usize {
        let row = if self.personality.top_row_first { self.bounds[3] - 1 - y } else { y - self.bounds[1] };
        row as usize * self.row_bytes + (x - self.bounds[0]) as usize * self.order.len() * channel_bytes(self.depth)
    }

    fn fill(&mut self, raster: &Raster) {
        for (index, color) in raster.pixels.iter().enumerate() {
            let straight = self.personality.straight_alpha && color.w > 0.0;
            let color = if straight { (color.truncate() / color.w).extend(color.w) } else { *color };
            let start = self.offset(
                self.bounds[0] + (index % raster.width) as i32,
                self.bounds[3] - 1 - (index / raster.width) as i32,
            );
            for (&channel, bytes) in self.order.iter().zip(self.bytes[start..].chunks_mut(channel_bytes(self.depth))) {
                match self.depth {
                    Depth::U8 => bytes[0] = (color[channel] * 255.0).round() as u8,
                    Depth::U16 => bytes.copy_from_slice(&((color[channel] * 65535.0).round() as u16).to_ne_bytes()),
                    Depth::F16 => bytes.copy_from_slice(&f16::from_f32(color[channel]).to_ne_bytes()),
                    _ => bytes.copy_from_slice(&color[channel].to_ne_bytes()),
                }
            }
        }
    }

    /// Takes out the window's pixels, premultiplied, and checks that nothing else was written.
    pub fn take(&mut self, [left, bottom, right, top]: [i32; 4]) -> Raster {
        let size = channel_bytes(self.depth);
        let raster = Raster::new((right - left) as usize, (top - bottom) as usize, |pixel| {
            let (mut color, start) = (Vec4::W, self.offset(left + pixel.x as i32, top - 1 - pixel.y as i32));
            for (&channel, bytes) in self.order.iter().zip(self.bytes[start..].chunks(size)) {
                color[channel] = match self.depth {
                    Depth::U8 => f32::from(bytes[0]) / 255.0,
                    Depth::U16 => f32::from(bytemuck::pod_read_unaligned::<u16>(bytes)) / 65535.0,
                    Depth::F16 => bytemuck::pod_read_unaligned::<f16>(bytes).to_f32(),
                    _ => bytemuck::pod_read_unaligned(bytes),
                };
            }
            if self.personality.straight_alpha { (color.truncate() * color.w).extend(color.w) } else { color }
        });
        for y in bottom..top {
            let row = self.offset(left, y)..self.offset(right, y);
            self.bytes[row].fill(UNTOUCHED);
        }
        assert!(self.bytes.iter().all(|byte| *byte == UNTOUCHED), "the plug-in wrote outside its window");
        raster
    }
}

/// The render that this thread is doing.
#[derive(Clone, Copy)]
pub struct Job {
    pub scale: f64,
    pub depth: Depth,
    pub output: OfxPropertySetHandle,
}

thread_local! {
    pub static JOB: RefCell<Job> = const { RefCell::new(Job { scale: 1.0, depth: Depth::F32, output: std::ptr::null_mut() }) };
}

extern "C" fn effect_props(effect: OfxImageEffectHandle, out: *mut OfxPropertySetHandle) -> OfxStatus {
    answer(out, object::<Node, _>(effect).props.handle())
}

extern "C" fn effect_params(effect: OfxImageEffectHandle, out: *mut OfxParamSetHandle) -> OfxStatus {
    if action().ends_with("DestroyInstance") {
        return complain("the parameters of an instance that is being destroyed were asked for".to_owned());
    }
    answer(out, effect.cast())
}

extern "C" fn define(effect: OfxImageEffectHandle, name: *const c_char, out: *mut OfxPropertySetHandle) -> OfxStatus {
    allows(Call::Define);
    let props = Props::writable(
        "OfxImageEffectPropSupportedComponents:s OfxImageEffectPropSupportsTiles:i OfxPropLabel:s \
         OfxImageEffectPropTemporalClipAccess:i OfxImageClipPropOptional:i OfxImageClipPropIsMask:i",
    );
    let clip = Arc::new(Clip { name: text(name), props, footage: Mutex::default(), node: effect as usize });
    object::<Node, _>(effect).clips.lock().unwrap().push(Arc::clone(&clip));
    answer(out, clip.props.handle())
}

extern "C" fn find(
    effect: OfxImageEffectHandle,
    name: *const c_char,
    handle: *mut OfxImageClipHandle,
    props: *mut OfxPropertySetHandle,
) -> OfxStatus {
    allows(Call::Look);
    let node: &Node = object(effect);
    let Some(clip) = node.find_clip(&text(name)) else {
        return if node.personality.like_mlt { answer(handle, std::ptr::null_mut()) } else { kOfxStatErrBadHandle };
    };
    answer(handle, Arc::as_ptr(&clip).cast_mut().cast()) | answer(props, clip.props.handle())
}

extern "C" fn region(clip: OfxImageClipHandle, _time: f64, out: *mut OfxRectD) -> OfxStatus {
    allows(Call::Region);
    let region = object::<Clip, _>(clip).footage.lock().unwrap().as_ref().map(|footage| footage.region);
    region.map_or(kOfxStatFailed, |region| answer(out.cast(), region))
}

pub fn lend(
    clip: OfxImageClipHandle,
    time: f64,
    out: *mut OfxPropertySetHandle,
    finish: impl FnOnce(&Image, &Raster),
) -> OfxStatus {
    let (clip, job): (&Clip, _) = (object(clip), JOB.with_borrow(|job| *job));
    let node: &Node = object(clip.node as *const ());
    if node.personality.like_resolve && job.output.is_null() {
        return complain("an image was fetched outside a render".to_owned());
    }
    if !allows(Call::Image) {
        return kOfxStatFailed;
    }
    if clip.name == "Output" {
        node.log.lock().unwrap().lent_images += 1;
        return answer(out, job.output);
    }
    let footage = clip.footage.lock().unwrap().clone();
    let Some(footage) = footage.filter(|footage| footage.frames.contains(&time)) else { return kOfxStatFailed };
    node.log().fetched.push((clip.name.clone(), time));
    let start = std::time::Instant::now();
    let (mut image, raster) =
        (Image::new(node, &footage, footage.bounds(job.scale), job), footage.raster(time, job.scale));
    image.fill(&raster);
    finish(&image, &raster);
    drop(raster);
    node.log().lending += start.elapsed();
    node.log.lock().unwrap().lent_images += 1;
    answer(out, Box::into_raw(Box::new(image)).cast())
}

extern "C" fn get_image(
    clip: OfxImageClipHandle,
    time: f64,
    _region: *const OfxRectD,
    out: *mut OfxPropertySetHandle,
) -> OfxStatus {
    if super::opengl::is_rendering() {
        return complain("an image was fetched into memory during an OpenGL render".to_owned());
    }
    lend(clip, time, out, |_, _| ())
}

pub extern "C" fn release(handle: OfxPropertySetHandle) -> OfxStatus {
    object::<Node, _>(object::<Image, _>(handle).node as *const ()).log.lock().unwrap().lent_images -= 1;
    if handle != JOB.with_borrow(|job| job.output) {
        let (start, node) = (std::time::Instant::now(), object::<Image, _>(handle).node as *const ());
        // SAFETY: `lend` boxed it, and a plug-in releases an image once.
        drop(unsafe { Box::from_raw(handle.cast::<Image>()) });
        object::<Node, _>(node).log().lending += start.elapsed();
    }
    OK
}

extern "C" fn abort(effect: OfxImageEffectHandle) -> c_int {
    let mut log = object::<Node, _>(effect).log.lock().unwrap();
    log.abort_polls += 1;
    log.abort_after.is_some_and(|polls| log.abort_polls > polls).into()
}

pub fn suite() -> OfxImageEffectSuiteV1 {
    OfxImageEffectSuiteV1 {
        getPropertySet: Some(effect_props),
        getParamSet: Some(effect_params),
        clipDefine: Some(define),
        clipGetHandle: Some(find),
        clipGetImage: Some(get_image),
        clipReleaseImage: Some(release),
        clipGetRegionOfDefinition: Some(region),
        abort: Some(abort),
        ..super::empty_suite()
    }
}
