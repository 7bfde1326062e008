//! Flat artwork in one frame. The CPU moves its outlines and sorts their edges into tiles, and one pass fills them.

use std::collections::BTreeMap;
use std::sync::Arc;

use bytemuck::bytes_of;
use glam::{UVec2, Vec2, Vec4};

use super::frame::Frame;
use super::rate_field::RateField;
use super::rates::Rates;
use crate::error::Result;
use crate::gpu::{Passes, shaders};
use crate::guide::Side;
use crate::ink::{Bounds, Colors, InkFlow, Piece, Scatter, Strand};
use crate::picture::{Canvas, DomainPoint};
use crate::prepare::PathGrids;

const TILE: UVec2 = UVec2::new(64, 4);
/// The width of the image of records, as the shader has it.
const ROW: u32 = 1024;
/// The nodes along the longer side of the halo's map, and of a strand's among many.
const HALO_NODES: f32 = 96.0;
const STRAND_NODES: f32 = 16.0;

pub enum InkContent {
    Colors {
        /// Whether each picture's halo shows, and whether there is more to them than a plain colour.
        shown: [bool; 2],
        has_detail: bool,
        /// The second halo's share, if the colours' rate does not decide that.
        held: Option<f32>,
    },
    Stmap(Side, [Vec2; 2]),
    /// The rates half a frame before and after.
    Vectors([RateField; 2]),
}

pub struct Inked {
    pub canvas: Canvas,
    pub flow: Arc<InkFlow>,
    pub colors: [Arc<Colors>; 2],
    /// The rates lie on their halfway domain.
    pub paths: Arc<PathGrids>,
    pub rates: RateField,
    pub content: InkContent,
}

/// A place of the frame, with the two others that the shader is to have for it, as ways from there. All are in pixels.
type InkSample = (Vec2, Vec4);

impl Inked {
    /// Each of several pieces goes as a whole, so that a wipe takes one letter after another.
    fn rates_of<'r>(&self, strand: &Strand, rates: &'r RateField) -> impl Fn([Vec2; 2]) -> Rates + 'r {
        let side = strand.only_side().unwrap_or(0);
        let middle = self.paths.halfway_point(DomainPoint(strand.ends[side].bounds().middle()), side as f32);
        let whole = (self.flow.strands.len() > 1 || rates.cells.values.len() == 1).then(|| rates.at(middle));
        move |[from, to]| whole.unwrap_or_else(|| rates.at(from.midpoint(to)))
    }

    /// A strand's outlines in pixels, and a sample for each of their places.
    fn posed(&self, strand: &Strand) -> (Piece, Vec<InkSample>) {
        let (scale, own) = (self.canvas.pixels_per_unit(), self.rates_of(strand, &self.rates));
        let piece = strand.at(|ends| own(ends).shape.x).mapped(|place| place * scale);
        let others: Vec<[Vec2; 2]> = match &self.content {
            InkContent::Vectors(moments) => {
                let (mover, moments) = (strand.mover(), moments.each_ref().map(|own| self.rates_of(strand, own)));
                strand.pairs().map(|ends| moments.each_ref().map(|own| mover(ends, own(ends).shape.x))).collect()
            }
            _ => strand.pairs().collect(),
        };
        let sample = |(place, ends): (&Vec2, [Vec2; 2])| {
            let [first, second] = ends.map(|end| end * scale - *place);
            (*place, Vec4::from((first, second)))
        };
        let samples = piece.rings().flat_map(|ring| &ring.0).zip(others).map(sample).collect();
        (piece, samples)
    }

    /// `rate` is that of the colours, for a place in both pictures.
    fn map(&self, bounds: Bounds, cells: f32, ways: &Scatter, rate: impl Fn([Vec2; 2]) -> f32) -> Vec<Vec4> {
        let (corner, size) = (bounds.low - 1.0, bounds.size() + 2.0);
        let nodes = (size / size.max_element() * cells).ceil().max(Vec2::ONE).as_uvec2() + 1;
        let node = |index: u32| {
            let place = corner + UVec2::new(index % nodes.x, index / nodes.x).as_vec2() / (nodes - 1).as_vec2() * size;
            let places = Vec4::from((place, place)) + ways.at(place);
            let ends: [Vec2; 2] = bytemuck::cast(places);
            [places, Vec4::splat(rate(ends.map(|own| own / self.canvas.pixels_per_unit())))]
        };
        let header = [Vec4::from((corner, size)), nodes.as_vec2().extend(0.0).extend(0.0)];
        header.into_iter().chain((0..nodes.element_product()).flat_map(node)).collect()
    }

    /// For all that is not ink. It is the first of the records.
    fn halo_map(&self, samples: &[InkSample]) -> Vec<Vec4> {
        let (is_needed, held) = match self.content {
            InkContent::Colors { has_detail, held, .. } => (has_detail, held),
            _ => (true, None),
        };
        let cells = if is_needed || self.rates.cells.values.len() > 1 { HALO_NODES } else { 1.0 };
        let bounds = Bounds { low: Vec2::ZERO, high: self.canvas.size.as_vec2() };
        let ways = Scatter::new(if is_needed { samples } else { &[] }, 800, bounds.high.max_element() / HALO_NODES);
        self.map(bounds, cells, &ways, |[from, to]| held.unwrap_or_else(|| self.rates.at(from.midpoint(to)).color.x))
    }

    /// The tiles and the records of `shaders/render/ink.wgsl`.
    fn laid_out(&self, tiles: UVec2) -> (Vec<Vec4>, Vec<Vec4>) {
        let posed: Vec<(Piece, Vec<InkSample>)> = self.flow.strands.iter().map(|strand| self.posed(strand)).collect();
        let mut records = self.halo_map(&posed.iter().flat_map(|own| own.1.iter().copied()).collect::<Vec<_>>());
        let mut entries = vec![Vec::new(); tiles.element_product() as usize];
        let tile_of = |place: Vec2| (place / TILE.as_vec2()).as_uvec2().min(tiles - 1);
        let cells = STRAND_NODES * if posed.len() <= 8 { 3.0 } else { 1.0 };
        for (strand, (piece, samples)) in self.flow.strands.iter().zip(&posed) {
            let (bounds, map) = (Bounds::around(samples.iter().map(|own| own.0)), records.len());
            let (ways, rates) = (Scatter::new(samples, 10 * cells as usize, 0.5), self.rates_of(strand, &self.rates));
            let rate = |ends| strand.only_side().map_or_else(|| rates(ends).color.x, |side| side as f32);
            records.extend(self.map(bounds, cells, &ways, rate));
            let mut rows: BTreeMap<u32, Vec<[Vec2; 2]>> = BTreeMap::new();
            for edge in piece.rings().flat_map(|ring| ring.edges()).filter(|[start, end]| start.y != end.y) {
                let [top, bottom] = [edge[0].min(edge[1]), edge[0].max(edge[1])].map(|own| tile_of(own).y);
                (top..=bottom).for_each(|row| rows.entry(row).or_default().push(edge));
            }
            for (row, edges) in rows {
                let entry = Vec4::from([records.len(), records.len() + edges.len(), map, 0].map(|own| own as f32));
                let Bounds { low, high } = Bounds::around(edges.iter().flatten().copied());
                (tile_of(low).x..=tile_of(high).x).for_each(|x| entries[(row * tiles.x + x) as usize].push(entry));
                records.extend(edges.into_iter().map(|[start, end]| Vec4::from((start, end))));
            }
        }
        let tile = |own: Vec<Vec4>| {
            let tile = Vec4::new(records.len() as f32, own.len() as f32, 0.0, 0.0);
            records.extend(own);
            tile
        };
        (entries.into_iter().map(tile).collect(), records)
    }

    pub(super) fn frame<P: Passes>(&self, passes: &mut P, straight: bool) -> Result<Frame<P::Image>> {
        let counts = (self.canvas.size + TILE - 1) / TILE;
        let (tiles, mut records) = self.laid_out(counts);
        let size = UVec2::new(ROW, (records.len() as u32).div_ceil(ROW));
        records.resize(size.element_product() as usize, Vec4::ZERO);
        let (mut images, [from, to]) =
            (vec![passes.upload(counts, &tiles)?, passes.upload(size, &records)?], &self.colors);
        for image in [&from.ink, &to.ink, &from.halo, &to.halo] {
            images.push(passes.adopt(image)?);
        }
        let (upward, mut gains) = (Vec2::new(1.0, -1.0), [Vec2::ZERO; 3]);
        let mut shown = None;
        match &self.content {
            InkContent::Colors { shown: own, .. } => shown = Some(own.map(f32::from)),
            InkContent::Stmap(side, [corner, size]) => {
                (gains[*side as usize], gains[2]) = (upward / *size, Vec2::Y - upward * *corner / *size);
            }
            InkContent::Vectors(_) => gains = [-upward, upward, Vec2::ZERO],
        }
        let sizes = [self.canvas.size.as_vec2(), TILE.as_vec2(), shown.unwrap_or_default().into()];
        let flags = [shown.is_none(), straight].map(u32::from);
        let params = [bytes_of(&sizes), bytes_of(&flags), bytes_of(&gains)].concat();
        Ok(Frame { shader: &shaders::RENDER_INK, images, params })
    }
}
