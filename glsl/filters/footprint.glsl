// Our own filter: the pixel filter, integrated with few bilinear probes.
//
// The probes zigzag along the footprint's long axis, on one level that is finer
// than trilinear would take. Their pattern has the shape of the pixel filter,
// less the blur that the level and a bilinear probe already add. Each probe has
// a twin opposite the centre, which halves the arithmetic.

// Fitted for the best PSNR at a fixed number of probes; see docs/filters.md.
struct Tuning {
    float texel;  // the level's texel, as a share of the footprint's width
    float thin;   // a footprint thinner than this many texels needs no fewer probes
    vec4 pairs;   // pairs of probes for each of sqrt(a), b * sqrt(a), a and 1
    vec2 deblur;  // how much of the level's blur is taken out, along and across
    vec2 reach;   // what is kept of the two radii after that
};
const Tuning FOR_BOX = Tuning(0.37, 1.0, vec4(0.3, 1.07, 0.01, 0.13), vec2(0.38, 0.7), vec2(1.005, 0.96));
const Tuning FOR_GAUSSIAN = Tuning(0.7, 0.6, vec4(0.65, 2.09, 0.12, -0.36), vec2(0.48, 0.92), vec2(0.976, 0.885));

// In the next two functions p, from 0 to 1/2, says how far out along the long
// axis a probe is, and q, in deviations, where it is across. They return its
// offset in pixels along and across that axis, and its weight.

// The pixel's square, turned against the long axis by an angle whose cosine c
// and sine s have c >= s > 0. Its thickness along the axis is a trapezoid. The
// probes divide that into equal areas, and each lies within its own slice.
vec3 inSquare(float p, float q, vec2 cs, vec2 reciprocal) {
    float c = cs.x, s = cs.y, beyond = 0.5 - p;
    float along = 2.0 * c * beyond > s ? c * p : 0.5 * (c + s) - sqrt(2.0 * c * s * beyond);
    float low = max((c * along - 0.5) * reciprocal.y, (-s * along - 0.5) * reciprocal.x);
    float high = (0.5 - s * along) * reciprocal.x;
    return vec3(along, mix(low, high, 0.5 + q * inversesqrt(12.0)), 1.0);
}

// Probes thin out toward the tails, and weigh more for the room they stand for.
vec3 inGaussian(float p, float q) {
    float stretch = 1.6 * p * p;
    float deviations = 4.0 * p * (1.0 + stretch);
    float weight = exp(-0.467 * deviations * deviations) * (1.0 + 3.0 * stretch);
    return vec3(SIGMA * deviations, SIGMA * q, weight);
}

vec4 filtered(vec2 uv) {
    mat2 J = perspective(uv).J;
    Ellipse e = ellipse(J);
    bool isBox = pixelFilter == BOX;
    Tuning tuning = FOR_GAUSSIAN;
    if (isBox) tuning = FOR_BOX;

    // Errors average out along a long footprint, so it can afford a coarser
    // level, and probes in proportion to only the root of its length.
    float width = max(e.b, e.a / maxAnisotropy);
    float level = floor(levelOfDetail(tuning.texel * sqrt(width * sqrt(width * e.a))));
    float texel = float(1 << int(level));
    float a = e.a / texel, b = max(e.b / texel, tuning.thin);
    float wanted = dot(tuning.pairs, vec4(sqrt(a), b * sqrt(a), a, 1.0));
    int pairs = int(clamp(ceil(wanted), 1.0, 2.0 * maxAnisotropy));
    float spacing = 0.5 / float(pairs);

    // Variances add. A bilinear probe of this level has (texel^2 - 1) / 4 more
    // than one of the base level, so the radii shrink.
    float blur = (texel * texel - 1.0) / 4.0 / (isBox ? 1.0 / 12.0 : SIGMA * SIGMA);
    vec2 radii = vec2(e.a, e.b);
    radii = tuning.reach * sqrt(max(radii * radii - tuning.deblur * blur, 0.0));
    if (isBox) radii.x *= 1.0 + spacing * spacing;  // midpoints fall short of the ends

    // The long axis on screen, brought within 45 degrees of x by the square's
    // symmetry. A mirror image on the way flips which side is "across".
    vec2 onScreen = normalize(e.major * J + 1e-12);
    if (abs(onScreen.y) > abs(onScreen.x)) onScreen = vec2(onScreen.y, -onScreen.x);
    if (onScreen.x * onScreen.y * determinant(J) < 0.0) radii.y = -radii.y;
    vec2 cs = max(abs(onScreen), 1e-4), reciprocal = 1.0 / cs;
    mat2 toUv = mat2(radii.x * e.major / size, radii.y * vec2(-e.major.y, e.major.x) / size);

    // A plain zigzag leans toward the side that it ends on. Shearing that out
    // makes four probes a rotated grid. A single pair stays on the axis.
    float side = pairs == 1 ? 0.0 : 1.0;
    float lean = side * spacing * ((pairs & 1) == 1 ? 3.8 : -3.8);

    vec4 sum = vec4(0.0);
    float total = 0.0;
    int i = 0;
    do {
        float p = (float(i) + 0.5) * spacing, q = side - lean * p;
        vec3 point = isBox ? inSquare(p, q, cs, reciprocal) : inGaussian(p, q);
        vec2 offset = toUv * point.xy;
        sum += probe(uv + offset, level, point.z) + probe(uv - offset, level, point.z);
        total += 2.0 * point.z;
        side = -side;
    } while (++i < pairs);
    return sum / total;
}
