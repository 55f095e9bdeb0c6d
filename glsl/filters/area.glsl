// The pixel's true average: every texel that it touches on one level, fetched by
// itself, with its weight from weights.glsl.

vec4 averageByChords(Grid grid) {
    Shape shape = shapeOf(grid);

    // Loops test at their end, since software renderers pay for one more round
    // of a loop that tests first.
    vec4 sum = vec4(0.0);
    float total = 0.0, v = floor(shape.centre.y - shape.reach);
    Strip below = stripAbove(v - 1.0, shape);
    do {
        Strip above = stripAbove(v, shape);
        float u = floor(least(min(below.left, above.left))), last = -least(-max(below.right, above.right));
        float before = 0.0, here = 0.0;
        int row = wrap(grid.corner + v, grid.extent).y;
        do {
            float after = rowUnderRamp(u + 1.0, below, above);
            float weight = before - 2.0 * here + after;
            before = here;
            here = after;

            ivec2 ij = ivec2(wrap(grid.corner + u, grid.extent).x, row);
            sum += weight * texelFetch(texSlot, grid.isTurned ? ij.yx : ij, grid.n);
            total += weight;
            noteProbe(uvOf(vec2(u, v), grid), weight);
        } while (u++ < last);
        below = above;
    } while (v++ < shape.centre.y + shape.reach);
    return sum / total;
}

vec4 filtered(vec2 uv) {
    Footprint footprint = footprintAt(uv, budget);
    if (!isWideGaussian(footprint)) return withinRange(averageByChords(gridOf(footprint)));
    return withinRange(weightedAverage(footprint.uv, wideCovariance(footprint.J), CIRCLE_CUT, footprint.n));
}
