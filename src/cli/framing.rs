//! The result's frame, the overscan around it, and where each picture lies on both.

use clap::ArgMatches;
use glam::{DVec2, IVec2, UVec2};

use super::clip::Clip;
use super::report;
use crate::error::Result;
use crate::morph::fitted;
use crate::picture::file::Still;
use crate::picture::{Canvas, Placement, Window, check_size};
use crate::settings::{Fit, View};

#[derive(Clone, Copy)]
pub struct Framing {
    pub frame: Canvas,
    /// The frame with its overscan, which is the morph's canvas.
    pub window: Window,
}

impl Framing {
    /// That of the first picture, or with its pixel aspect at the size of `--size`.
    pub fn of(first: &Still, matches: &ArgMatches) -> Result<Self> {
        let stated = matches.try_get_one::<[u32; 2]>("size").ok().flatten();
        let size = stated.map_or(first.picture.size(), |size| UVec2::from(*size));
        check_size(size.x, size.y)?;
        Ok(Self { frame: Canvas { size, pixel_aspect: first.tags.aspect() }, window: Window::whole(size) })
    }

    /// With room for the overscan of every frame of a clip, so that the whole shot has one canvas. `first` is one of
    /// its frames.
    pub fn with_overscan(self, clip: &Clip, first: &Still, view: View) -> Self {
        let is_sheet = view.is_split() || matches!(view, View::Gallery | View::Corners);
        let Some(data) = first.tags.origin.exr().filter(|_| !is_sheet).and_then(|_| clip.data_window()) else {
            return self;
        };
        let scale = self.frame.size.as_dvec2() / first.picture.size().as_dvec2();
        let [low, high] = [data.low, data.high].map(|corner| (corner.as_dvec2() * scale).round().as_ivec2());
        let window = self.window.union(Window { low, high });
        if let Err(cause) = check_size(window.size().x, window.size().y) {
            report::warn(format_args!("{}: its overscan is left out, since {cause}", clip.name.display()));
            return self;
        }
        Self { window, ..self }
    }

    pub fn without_overscan(self) -> Self {
        Self { window: Window::whole(self.frame.size), ..self }
    }

    pub fn has_overscan(self) -> bool {
        self.window != Window::whole(self.frame.size)
    }

    pub fn canvas(self) -> Canvas {
        Canvas { size: self.window.size(), ..self.frame }
    }

    /// Where a picture lies on the frame, undistorted whatever its pixel aspect.
    pub fn fitted(self, still: &Still, fit: Fit) -> Placement {
        // Formats round one aspect in different ways, which is no reason to resample.
        let relative = Some(self.frame.pixel_aspect / still.tags.aspect()).filter(|own| (own - 1.0).abs() > 1e-3);
        fitted(still.picture.size(), Canvas { pixel_aspect: relative.unwrap_or(1.0), ..self.frame }, fit)
    }

    /// For a picture of this `size` that lies so on the frame, the window of it that fills the canvas, and where that
    /// lies on the canvas. It reaches into the overscan wherever the picture reaches the frame's edge.
    pub fn spread(self, size: UVec2, Placement { corner, scale }: Placement) -> (Window, Placement) {
        const SLACK: f64 = 1e-6;
        let (frame, own) = (Window::whole(self.frame.size), Window::whole(size));
        let [low, high] = [self.window.low, self.window.high].map(|end| (end.as_dvec2() - corner) / scale);
        let reaches_low = corner.cmplt(DVec2::splat(0.25)) & self.window.low.cmplt(frame.low);
        let reaches_high =
            (corner + size.as_dvec2() * scale + 0.25).cmpgt(frame.high.as_dvec2()) & self.window.high.cmpgt(frame.high);
        let window = own.union(Window {
            low: IVec2::select(reaches_low, (low + SLACK).floor().as_ivec2(), own.low),
            high: IVec2::select(reaches_high, (high - SLACK).ceil().as_ivec2(), own.high),
        });
        (window, Placement { corner: corner + window.low.as_dvec2() * scale - self.window.low.as_dvec2(), scale })
    }
}
