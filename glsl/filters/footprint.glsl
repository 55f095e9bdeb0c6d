// Our fast filter: the pixel filter, integrated with few bilinear probes on one
// level. The host gives it a Lanczos chain, which neither aliases nor blurs, so
// that the level can be coarse. A lower `budget` takes a coarser level and fewer
// probes. For one above 1 the host draws with blocks.glsl.

// docs/fit.py fits the marked constants; the rest are derived.
// TEXEL gives log2 of the level's texel, and PROBES log2 of the number of probes,
// as sums of 1, log2 a, log2 b and log2 budget with these weights.
const vec4 BOX_TEXEL = vec4(-1.35, 0.47, 0.40, -0.48);  // fitted
const vec4 BOX_PROBES = vec4(2.25, 0.48, 0.17, 0.77);  // fitted
const vec4 GAUSSIAN_TEXEL = vec4(-0.02, 0.25, 0.66, -0.34);  // fitted
const vec4 GAUSSIAN_PROBES = vec4(2.50, 0.63, 0.66, 0.56);  // fitted

// A footprint thinner than x texels needs no fewer probes; a zigzag is narrowed
// to y of the width; the base level, which has no error of its own, gets 2^z
// times the probes; and probes w abreast become a lattice.
const vec4 BOX_SHAPE = vec4(1.22, 0.96, 0.39, 2.76);  // fitted

// x, y and z as above; w is how much the probes thin out toward the tails.
const vec4 GAUSSIAN_SHAPE = vec4(0.78, 0.83, -0.04, 1.10);  // fitted

// ---- A zigzag along the long axis --------------------------------------------

// In the next two functions p, from 0 to 1/2, says how far out along the long
// axis a probe is, and q, from -1/2 to 1/2, where it is across. They return its
// offset in pixels along and across that axis, and its weight.

// The pixel's square, turned against the long axis by an angle whose cosine c
// and sine s have c >= s > 0. Its thickness along the axis is a trapezoid. The
// probes divide that into equal areas, and each lies within its own slice.
vec3 inSquare(float p, float q, vec2 cs, vec2 reciprocal) {
    float c = cs.x, s = cs.y, beyond = 0.5 - p;
    float along = 2.0 * c * beyond > s ? c * p : 0.5 * (c + s) - sqrt(2.0 * c * s * beyond);
    float low = max((c * along - 0.5) * reciprocal.y, (-s * along - 0.5) * reciprocal.x);
    float high = (0.5 - s * along) * reciprocal.x;
    return vec3(along, mix(low, high, 0.5 + q), 1.0);
}

// Probes thin out toward the tails, and weigh more for the room they stand for.
// Across, they have the Gaussian's variance.
vec3 inGaussian(float p, float q) {
    float stretch = GAUSSIAN_SHAPE.w * p * p;
    float deviations = 4.0 * p * (1.0 + stretch);
    float weight = exp(-0.5 * deviations * deviations) * (1.0 + 3.0 * stretch);
    return vec3(SIGMA * deviations, SIGMA * sqrt(12.0) * q, weight);
}

// Each probe has a twin opposite the centre, which halves the arithmetic.
// `logs` holds log2 of a, b and the budget.
vec4 zigzag(vec2 uv, Perspective view, Ellipse e, vec3 logs, float level) {
    bool isBox = pixelFilter == BOX;
    vec4 shape = isBox ? BOX_SHAPE : GAUSSIAN_SHAPE;
    float texel = exp2(level);
    vec4 terms = vec4(1.0, logs.x - level, max(logs.y - level, log2(shape.x)), logs.z);
    float probes = exp2(dot(isBox ? BOX_PROBES : GAUSSIAN_PROBES, terms) + (level == 0.0 ? shape.z : 0.0));
    float pairs = clamp(round(0.5 * probes), 1.0, 4.0 * maxAnisotropy), spacing = 0.5 / pairs;

    // Variances add. A bilinear probe of this level has (texel^2 - 1) / 6 more
    // than one of the base level, so the pattern shrinks.
    float blur = (texel * texel - 1.0) / 6.0 / (isBox ? 1.0 / 12.0 : SIGMA * SIGMA);
    vec2 sides = sqrt(max(vec2(e.a * e.a, e.b * e.b) - blur, 0.0));
    if (isBox) sides.x *= inversesqrt(1.0 - spacing * spacing);  // midpoints fall short of the ends

    // Probes zigzag, or where many lie abreast step across by the golden ratio.
    // A zigzag has the variance of the width at 1 / sqrt(12), and leans toward
    // the side that it ends on. Shearing that out makes four a rotated grid.
    bool isLattice = isBox && pairs > 3.0 && 2.0 * pairs * sides.y > shape.w * shape.w * sides.x;
    float stride = isLattice ? 0.381966 : 0.5;
    float width = isLattice ? 1.0 : pairs == 1.0 ? 0.0 : shape.y * 4.0 / sqrt(12.0);
    float lean = isLattice ? 0.0 : spacing * (mod(pairs, 2.0) == 1.0 ? 0.95 : -0.95);

    // The long axis on screen, brought within 45 degrees of x by the square's
    // symmetry. A mirror image on the way flips which side is "across".
    vec2 onScreen = normalize(e.major * view.J + 1e-12);
    float tilt = clamp(dot(view.tilt, onScreen), -0.3, 0.3);
    if (abs(onScreen.y) > abs(onScreen.x)) onScreen = vec2(onScreen.y, -onScreen.x);
    if (onScreen.x * onScreen.y * determinant(view.J) < 0.0) sides.y = -sides.y;
    vec2 cs = max(abs(onScreen), 1e-4), reciprocal = 1.0 / cs;
    mat2 toUv = mat2(sides.x * e.major / size, sides.y * vec2(-e.major.y, e.major.x) / size);

    // Loops test at their end, since software renderers pay for one more round
    // of a loop that tests first.
    vec4 sum = vec4(0.0);
    float i = 0.5, total = 0.0;
    do {
        float p = i * spacing, q = width * (fract(i * stride + 0.5) - 0.5 - lean * p);
        vec3 point = isBox ? inSquare(p, q, cs, reciprocal) : inGaussian(p, q);
        // In perspective the far half of the pixel reaches further than the near.
        vec2 offset = toUv * point.xy, middle = uv - tilt * point.x * offset;
        sum += probe(middle + offset, level, point.z) + probe(middle - offset, level, point.z);
        total += 2.0 * point.z;
    } while (++i < pairs);
    return sum / total;
}

// ------------------------------------------------------------------------------

vec4 filtered(vec2 uv) {
    Perspective view = perspective(uv);
    Ellipse e = ellipse(view.J);

    // Errors average out along a long footprint, so it can afford a coarser level.
    vec4 weights = pixelFilter == BOX ? BOX_TEXEL : GAUSSIAN_TEXEL;
    vec3 logs = log2(vec3(e.a, e.b, budget));
    vec4 terms = vec4(1.0, logs.x, max(logs.y, logs.x - log2(maxAnisotropy)), logs.z);
    float level = floor(levelOfDetail(exp2(dot(weights, terms))));
    return zigzag(uv, view, e, logs, level);
}
