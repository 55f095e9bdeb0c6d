// The weights of weights.glsl, read four texels to a fetch. This is the mode
// `blocks`, and also `footprint` above a budget of 1.
//
// A bilinear probe at the centre of weight of a block of 2x2 texels gives each
// column and each row its due. All that it cannot give is a twist, which moves
// weight from one diagonal to the other. Where the weights are smooth, there is
// next to none.

// The level is the one that area.glsl takes at this share of the budget. At a
// budget of 1 that makes about as many fetches as footprint.glsl does.
const float LEVEL_SHARE = 0.8;

// Below this, a texel's own tent uses up most of a Gaussian's reads, and the level
// would run off to the coarsest. A lower budget then only loosens the tolerance.
const float LEAST_GAUSSIAN_LEVEL_BUDGET = 0.4;

// The largest twist at a budget of 1, as a share of the pixel's weight. It falls
// with the budget's square, to stay below the error of the finer level.
const float TOLERANCE = 0.002;

// ---- One block -----------------------------------------------------------------

struct Sum {
    vec4 color;
    float weight;
};

// Reads the block whose lower left texel is at `place`. `left` and `right` are the
// weights of its columns, lower texel first. If its twist is above `mostTwist`, it
// reads the left column alone, which is exact, and returns false.
bool readBlock(Grid grid, vec2 place, vec2 left, vec2 right, float mostTwist, inout Sum sum) {
    // The twist is the determinant of the four weights, over their sum.
    bool isWhole = abs(determinant(mat2(left, right))) <= mostTwist * dot(left + right, vec2(1.0));
    if (!isWhole) right = vec2(0.0);
    vec2 rows = left + right;
    float weight = rows.x + rows.y;

    // One probe at the centre of weight. Rounding can leave an empty block a tiny
    // weight of either sign.
    vec2 centre = clamp(vec2(right.x + right.y, rows.y) / max(weight, 1e-30), 0.0, 1.0);
    sum.color += probe(uvOf(place + centre, grid), float(grid.n), weight);
    sum.weight += weight;
    return isWhole;
}

// ---- A box, or a thin Gaussian -------------------------------------------------

vec2 rowsUnderRamp(float u, Strip below, Strip between, Strip above) {
    return vec2(rowUnderRamp(u, below, between), rowUnderRamp(u, between, above));
}

// The scan goes up two rows at a time.
vec4 averageByChords(Grid grid, float tolerance) {
    Shape shape = shapeOf(grid);
    float mostTwist = tolerance * totalWeight(shape);
    float top = ceil(shape.centre.y + shape.reach);

    Sum sum = Sum(vec4(0.0), 0.0);
    float v = floor(shape.centre.y - shape.reach);
    Strip below = stripAbove(v - 1.0, shape);
    do {
        // Each pair of rows starts at its own left edge.
        Strip between = stripAbove(v, shape), above = stripAbove(v + 1.0, shape);
        float u = floor(least(min(min(below.left, between.left), above.left)));
        float last = ceil(-least(-max(max(below.right, between.right), above.right)));
        vec2 before = vec2(0.0), here = vec2(0.0);
        do {
            // A column's weights are the second difference of the ramps around it.
            vec2 next = rowsUnderRamp(u + 1.0, below, between, above);
            vec2 after = rowsUnderRamp(u + 2.0, below, between, above);
            vec2 left = before - 2.0 * here + next, right = here - 2.0 * next + after;
            bool isWhole = readBlock(grid, vec2(u, v), left, right, mostTwist, sum);

            // Step past the columns that were read.
            before = isWhole ? next : here;
            here = isWhole ? after : next;
            u += isWhole ? 2.0 : 1.0;
        } while (u <= last);
        below = above;
        v += 2.0;
    } while (v <= top);
    return sum.color / sum.weight;
}

// ---- A Gaussian that is wider than a texel -------------------------------------

vec4 averageUnderWideGaussian(Grid grid, float tolerance) {
    // Each row is a Gaussian in u about a sloping line.
    mat2 S = wideCovariance(grid.J);
    float slope = S[0][1] / S[1][1];
    vec2 deviation = sqrt(vec2(max(S[0][0] - slope * S[0][1], 0.1), S[1][1]));
    float mostTwist = tolerance * 2.0 * PI * deviation.x * deviation.y;
    float reach = CIRCLE_CUT * deviation.y;

    Sum sum = Sum(vec4(0.0), 0.0);
    float v = ceil(grid.centre.y - reach);
    do {
        // Where each of two rows enters the ellipse, and where it leaves.
        vec2 heights = v + vec2(0.0, 1.0) - grid.centre.y, y = heights / deviation.y;
        vec2 middle = grid.centre.x + slope * heights;
        vec2 radius = deviation.x * sqrt(max(CIRCLE_CUT * CIRCLE_CUT - y * y, 0.0));
        vec2 from = middle - radius, to = middle + radius;

        float u = ceil(min(from.x, from.y));
        do {
            // The block's four weights, which are zero outside the ellipse.
            vec4 x = (u + vec4(0.0, 0.0, 1.0, 1.0) - middle.xyxy) / deviation.x;
            vec4 squares = x * x + (y * y).xyxy;
            vec4 weights = exp(-0.5 * squares) * step(squares, vec4(CIRCLE_CUT * CIRCLE_CUT));
            u += readBlock(grid, vec2(u, v), weights.xy, weights.zw, mostTwist, sum) ? 2.0 : 1.0;
        } while (u <= max(to.x, to.y));
        v += 2.0;
    } while (v <= grid.centre.y + reach);
    return sum.color / sum.weight;
}

// --------------------------------------------------------------------------------

vec4 filtered(vec2 uv) {
    // Choose the level, and lay the footprint on its texels.
    float levelBudget = LEVEL_SHARE * budget;
    if (pixelFilter == GAUSSIAN) levelBudget = max(levelBudget, LEAST_GAUSSIAN_LEVEL_BUDGET);
    Footprint footprint = footprintAt(uv, levelBudget);
    Grid grid = gridOf(footprint);

    // Scan its blocks.
    float tolerance = TOLERANCE / (budget * budget);
    if (isWideGaussian(footprint)) return withinRange(averageUnderWideGaussian(grid, tolerance));
    return withinRange(averageByChords(grid, tolerance));
}
