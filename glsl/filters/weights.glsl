// The weights of the pixel's true average, for area.glsl and blocks.glsl. The
// bilinear surface of a level is a sum of tents, one for each texel. So its
// average over the pixel is a weighted sum of texels, and a texel's weight is the
// integral of its tent under the pixel filter.
//
// The host fits each level's surface to the base level's in least squares
// (src/host/texture/least_squares.rs), so a coarse level loses little.

// A budget of 1 means this many reads for a round footprint. Long ones take more.
const float BOX_READS = 52.0, GAUSSIAN_READS = 28.0;

// Where the level is held far too fine, the footprint shrinks to this many texels.
const float MOST_TEXELS = 1024.0;

const float PI = 3.1415927;

// The variances of a unit box and of a tent.
const float BOX_VARIANCE = 1.0 / 12.0, TENT_VARIANCE = 1.0 / 6.0;

// The reference cuts its Gaussian on a square at 3 deviations, which keeps
// 0.9946 of its weight and 0.9733 of its variance. The circle that keeps the same
// weight has a radius of sqrt(-2 ln 0.0054) deviations, and keeps 0.9717.
const float SQUARE_CUT = 3.0, SQUARE_KEEPS = 0.9733;
const float CIRCLE_CUT = 3.232, CIRCLE_KEEPS = 0.9717;

// Gauss-Legendre quadrature from 0 to 1.
const vec3 NODES = 0.5 + 0.5 * sqrt(3.0 / 5.0) * vec3(-1.0, 0.0, 1.0);
const vec3 SHARES = vec3(5.0, 8.0, 5.0) / 18.0;

// ---- The level -----------------------------------------------------------------

// How many texels across a round footprint may be, for the reads that it has. The
// tents that touch a square reach one texel past each side.
float texelsAcross(float levelBudget) {
    if (pixelFilter == BOX) return sqrt(BOX_READS * levelBudget) - 2.0;
    return sqrt(GAUSSIAN_READS * levelBudget / (PI * CIRCLE_CUT * CIRCLE_CUT) - TENT_VARIANCE) / SIGMA;
}

// With texels of width T, the cost is ab/T^2. The squared error is T^2/ab times
// what tents miss of the pixel filter across the footprint: T/b at a box's sharp
// edges, and (T/b)^4 of a smooth Gaussian. Reads are best spent where the error
// is in one proportion to the cost in every pixel, which gives these powers.
float texelWanted(Ellipse e, float levelBudget) {
    float power = pixelFilter == BOX ? 2.0 / 5.0 : 2.0 / 8.0;
    return e.b * pow(e.a / e.b, power) / texelsAcross(levelBudget);
}

// Of the pixel filter along one axis, in pixels.
float pixelVariance() {
    return pixelFilter == BOX ? BOX_VARIANCE : SQUARE_KEEPS * SIGMA * SIGMA;
}

// A pixel on level n: the uv of its mean, and J in that level's texels.
struct Footprint {
    vec2 uv;
    mat2 J;
    int n;
};

Footprint footprintAt(vec2 uv, float levelBudget) {
    Perspective view = perspective(uv);
    Ellipse e = ellipse(view.J);
    e.b = max(e.b, e.a / maxAnisotropy);
    int n = int(levelOfDetail(texelWanted(e, levelBudget)) + 0.5);
    float texel = float(1 << n);

    // An offset s moves J * s * (1 - dot(tilt, s)), whose mean over the pixel is this.
    uv -= pixelVariance() * (view.J * clamp(view.tilt, -1.0, 1.0)) / size;

    // A side that is down to one texel shrinks on, since nothing varies along it.
    float pixels = pixelFilter == BOX ? 1.0 : 2.0 * CIRCLE_CUT * SIGMA;
    float fit = min(texel * sqrt(MOST_TEXELS * max(levelBudget, 1.0) / (e.a * e.b)) / pixels, 1.0);
    vec2 shrink = fit * min(vec2(max(ivec2(size) >> n, 1)) / size, 1.0 / texel);
    return Footprint(uv, mat2(view.J[0] * shrink, view.J[1] * shrink), n);
}

// The fitted levels overshoot, and so can their average. A colour is at most its alpha.
vec4 withinRange(vec4 average) {
    average /= max(average.a, 1.0);
    return clamp(average, 0.0, max(average.a, 0.0));
}

// ---- The texels around it --------------------------------------------------------

// The texels of level n, counted from one beside the footprint's centre, and
// turned if need be so that the footprint is taller than wide.
struct Grid {
    int n;
    vec2 extent, corner;
    bool isTurned;
    vec2 centre;  // of the footprint
    mat2 J;
};

Grid gridOf(Footprint footprint) {
    vec2 extent = vec2(max(ivec2(size) >> footprint.n, 1));
    vec2 position = footprint.uv * extent - 0.5, corner = floor(position), centre = position - corner;
    mat2 J = footprint.J;
    vec2 span = abs(J[0]) + abs(J[1]);
    if (span.x <= span.y) return Grid(footprint.n, extent, corner, false, centre, J);
    return Grid(footprint.n, extent.yx, corner.yx, true, centre.yx, mat2(J[0].yx, J[1].yx));
}

// The uv of a point of the grid, where texels have their centres at whole numbers.
vec2 uvOf(vec2 point, Grid grid) {
    vec2 uv = (grid.corner + point + 0.5) / grid.extent;
    return grid.isTurned ? uv.yx : uv;
}

// ---- A Gaussian that is wider than a texel ---------------------------------------

bool isWideGaussian(Footprint footprint) {
    float across = ellipse(footprint.J).b;
    return pixelFilter == GAUSSIAN && pixelVariance() * across * across > BOX_VARIANCE;
}

// Under such a one a tent only adds its variance. So the weights are a Gaussian
// of this covariance, cut at CIRCLE_CUT deviations.
mat2 wideCovariance(mat2 J) {
    mat2 S = pixelVariance() * J * transpose(J) + mat2(TENT_VARIANCE);
    return S / CIRCLE_KEEPS;
}

// ---- Any other footprint, as chords ----------------------------------------------

// The footprint on its grid. At a height y above its centre, its chord lies about
// x = slope * y.
struct Shape {
    vec2 centre;
    float slope;
    float reach;  // from the centre to the top
    float width;  // of the widest chord
    float taper;  // of a parallelogram: the height of its flatter side
};

// J's columns are the sides of the pixel's parallelogram. The floors keep one
// that has no area from dividing by zero.
Shape parallelogram(vec2 centre, mat2 J) {
    vec2 first = J[0].y < 0.0 ? -J[0] : J[0], second = J[1].y < 0.0 ? -J[1] : J[1];
    vec2 steep = first.y > second.y ? first : second, flatter = first.y > second.y ? second : first;
    float tall = max(steep.y, 1e-3), taper = max(flatter.y, 1e-6);
    float slope = steep.x / tall, width = flatter.x - slope * taper;
    return Shape(centre, slope, 0.5 * (tall + taper), abs(width) < 1e-2 ? 1e-2 : width, taper);
}

// A Gaussian with covariance S is a Gaussian in y times one across, about a
// sloping line. A thin one is as good as a chord of the same variance.
Shape thinGaussian(vec2 centre, mat2 S) {
    float tall = max(S[1][1], 1e-6), slope = S[0][1] / tall;
    float width = sqrt(max((S[0][0] - slope * S[0][1]) / BOX_VARIANCE, 1e-4));
    return Shape(centre, slope, SQUARE_CUT * sqrt(tall / SQUARE_KEEPS), width, 0.0);
}

Shape shapeOf(Grid grid) {
    if (pixelFilter == BOX) return parallelogram(grid.centre, grid.J);
    return thinGaussian(grid.centre, pixelVariance() * grid.J * transpose(grid.J));
}

// What the weights of all its texels add up to: twice its area, as the ramps below are doubled.
float totalWeight(Shape shape) {
    float height = pixelFilter == BOX ? 2.0 * shape.reach - shape.taper : sqrt(2.0 * PI) * shape.reach / SQUARE_CUT;
    return 2.0 * abs(shape.width) * height;
}

// Three chords stand for the strip between two rows of texels.
struct Strip {
    vec3 left, right;
    vec3 toLower, toUpper;  // each chord's weight, times the tent of either row
};

Strip stripAbove(float row, Shape shape) {
    float bottom = row - shape.centre.y;
    vec2 ends = clamp(vec2(bottom, bottom + 1.0), -shape.reach, shape.reach);
    vec3 y = mix(vec3(ends.x), vec3(ends.y), NODES);
    vec3 weight = SHARES * (ends.y - ends.x);

    // The ends of each chord, as shares of the widest.
    vec3 from = vec3(-0.5), to = vec3(0.5);
    if (pixelFilter == BOX) {
        float rate = 1.0 / shape.taper;
        from = max(from, (y - shape.reach) * rate + 0.5);
        to = min(to, (y + shape.reach) * rate - 0.5);
    } else {
        vec3 deviations = SQUARE_CUT * y / shape.reach;
        weight *= exp(-0.5 * deviations * deviations);
    }
    vec3 middle = shape.centre.x + shape.slope * y + 0.5 * (from + to) * shape.width;
    vec3 radius = 0.5 * max(to - from, 0.0) * abs(shape.width);
    return Strip(middle - radius, middle + radius, weight * (1.0 - (y - bottom)), weight * (y - bottom));
}

// The integral of the ramp max(u - x, 0) along each chord, doubled.
vec3 underRamp(float u, Strip strip) {
    vec3 whole = max(u - strip.left, 0.0), beyond = max(u - strip.right, 0.0);
    return whole * whole - beyond * beyond;
}

// The same for the row of texels between two strips. A tent is the second
// difference of three ramps, so the weight of texel u is that of these at
// u - 1, u and u + 1.
float rowUnderRamp(float u, Strip below, Strip above) {
    return dot(below.toUpper, underRamp(u, below)) + dot(above.toLower, underRamp(u, above));
}

float least(vec3 x) {
    return min(min(x.x, x.y), x.z);
}
