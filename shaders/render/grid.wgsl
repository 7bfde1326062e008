// A grid that moves with the picture. `place` is in domain units, and `canvas` in pixels.

const GRID_CELLS: f32 = 32.0;

fn under_grid(color: vec4f, place: vec2f, canvas: vec2f) -> vec4f {
    let cell = place * GRID_CELLS;
    let pixels_away = abs(cell - round(cell)) / max(fwidth(cell), vec2f(1e-6));
    let thickness = max(1.0, max(canvas.x, canvas.y) / 1500.0);
    return mix(color, vec4f(0.0, 0.8, 1.0, 1.0), saturate(thickness - min(pixels_away.x, pixels_away.y)));
}
