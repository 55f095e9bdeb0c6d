#version 330 core

// Texture filtering by hand. Each filter is built from the one before it:
//
//     texel -> bilinear -> trilinear -> anisotropic
//
//     uv      0 to 1 across the texture; v = 0 is the bottom row
//     size    width and height of the base level, in texels
//     n       a mip level, counted from the base level
//     lambda  the level of detail: a level with a fraction
//
// Loops test at their end, since software renderers pay for one more round of
// a loop that tests first.
//
// Sources: OpenGL 3.3 core, section 3.8.11; EXT_texture_filter_anisotropic.

in vec2 texCoords;
out vec4 color;

uniform sampler2D texSlot;
uniform int filteringMode;  // 1 to 8, see main()

// The course's formulas differ from OpenGL's in four places; look for COURSE.
const int OPENGL = 0, COURSE = 1;
uniform int formulas = OPENGL;

// What a sampler would hold. A host need not set any of it.
const int REPEAT = 0, CLAMP = 1, MIRROR = 2;
uniform int wrapMode = REPEAT;
uniform float lodBias = 0.0;
uniform float minLod = -1000.0;
uniform float maxLod = 1000.0;
uniform int baseLevel = 0;
uniform int maxLevel = 1000;
uniform float maxAnisotropy = 16.0;

// ---- Texels ------------------------------------------------------------------

// max(1, floor(size / 2^n))
vec2 levelSize(vec2 size, int n) {
    return vec2(max(ivec2(size) >> n, 1));
}

// Any whole number to an index from 0 to extent - 1. Not %, which is undefined
// for negative numbers; the half keeps the division clear of rounding.
vec2 wrap(vec2 ij, vec2 extent) {
    if (wrapMode == REPEAT) ij -= extent * floor((ij + 0.5) / extent);
    if (wrapMode == MIRROR) ij = extent - 0.5 - abs(mod(ij + 0.5, 2.0 * extent) - extent);
    return clamp(ij, vec2(0.0), extent - 1.0);
}

// The only place that reads the texture.
vec4 texel(vec2 ij, vec2 size, int n) {
    return texelFetch(texSlot, ivec2(round(wrap(ij, levelSize(size, n)))), n);
}

// uv is a float, good to about one part in four million. A count of texels that
// is this close to a whole number is that number, so a 1:1 view copies exactly.
const float ROUNDING = 1.0 / 4194304.0;

vec2 snap(vec2 texels, vec2 error) {
    return mix(texels, round(texels), lessThan(abs(texels - round(texels)), error));
}

// Where uv lies on level n, measured so that texel centres are whole numbers.
// OpenGL centres texel i at (i + 1/2) / width, the course at i / width.
vec2 texelPosition(vec2 uv, vec2 size, int n) {
    vec2 extent = levelSize(size, n);
    return snap(uv * extent - (formulas == COURSE ? 0.0 : 0.5), ROUNDING * extent);
}

// ---- Mode 1: nearest ---------------------------------------------------------

vec4 nearest(vec2 uv, vec2 size) {
    return texel(floor(texelPosition(uv, size, 0) + 0.5), size, 0);
}

// ---- Mode 2: bilinear --------------------------------------------------------

// The four texels around uv, weighted by the fraction of the texel position.
vec4 bilinear(vec2 uv, vec2 size, int n) {
    vec2 position = texelPosition(uv, size, n);
    vec2 ij = floor(position);
    vec2 t = position - ij;

    vec4 below = mix(texel(ij + vec2(0, 0), size, n), texel(ij + vec2(1, 0), size, n), t.x);
    vec4 above = mix(texel(ij + vec2(0, 1), size, n), texel(ij + vec2(1, 1), size, n), t.x);
    return mix(below, above, t.y);
}

// ---- Choosing a level --------------------------------------------------------

// How far a derivative, in texels, may be off. It grows with uv itself.
float derivativeError(vec2 uv, vec2 size) {
    return 2.0 * ROUNDING * length(max(abs(uv), 1.0) * size);
}

// (Px, Py): how many texels lie between this pixel and the next in x, and in y.
vec2 scaleFactors(vec2 uv, vec2 size) {
    vec2 scale = formulas == COURSE ? vec2(max(size.x, size.y)) : size;
    vec2 P = vec2(length(dFdx(uv) * scale), length(dFdy(uv) * scale));
    P = snap(P, vec2(derivativeError(uv, size)));
    return clamp(P, 1e-9, 1e9);  // so that log2 and division stay finite
}

// lambda = log2(P), then the bias, the LOD range, and the levels that exist.
float levelOfDetail(float P, vec2 size) {
    int lastLevel = min(int(log2(max(size.x, size.y) + 0.5)), maxLevel - baseLevel);
    float lambda = clamp(log2(P) + lodBias, minLod, maxLod);
    return clamp(lambda, 0.0, float(lastLevel));
}

// The level at which the longer side of the pixel covers one texel.
float calcMipmapLevel(vec2 uv, vec2 size) {
    vec2 P = scaleFactors(uv, size);
    return levelOfDetail(max(P.x, P.y), size);
}

// ---- Mode 3: bilinear with mipmaps -------------------------------------------

// OpenGL takes the nearest level; the course takes the next coarser one.
vec4 bilinearWithMipmap(vec2 uv, vec2 size) {
    float lambda = calcMipmapLevel(uv, size);
    float n = formulas == COURSE ? ceil(lambda) : ceil(lambda + 0.5) - 1.0;
    return bilinear(uv, size, int(n));
}

// ---- Mode 4: trilinear -------------------------------------------------------

// The levels on either side of lambda, each weighted by how near it is. A whole
// lambda, as under magnification, reads only one.
vec4 blendLevels(vec2 uv, vec2 size, float lambda) {
    vec4 sum = vec4(0.0);
    float n = floor(lambda);
    do {
        float weight = 1.0 - abs(lambda - n);
        sum += weight * bilinear(uv, size, int(n));
    } while (++n <= ceil(lambda));
    return sum;
}

vec4 trilinear(vec2 uv, vec2 size) {
    return blendLevels(uv, size, calcMipmapLevel(uv, size));
}

// ---- Modes 5 to 8: anisotropic -----------------------------------------------

// N = min(ceil(Pmax / Pmin), limit). A ratio of 1 plus rounding is still 1.
int probeCount(float Pmax, float Pmin, float limit, float error) {
    float ratio = (Pmax - error) / (Pmin + error);
    return int(clamp(ceil(ratio), 1.0, limit));
}

// Where probe i of N lies along the pixel, from -1/2 to 1/2.
float probeOffset(int i, int N) {
    if (formulas == COURSE) return N == 1 ? 0.0 : float(i - 1) / float(N - 1) - 0.5;
    return float(i) / float(N + 1) - 0.5;
}

// A long footprint is cut into N short ones, each of which can use a finer level.
vec4 anisotropic(vec2 uv, vec2 size, float lambda_max) {
    vec2 dx = dFdx(uv), dy = dFdy(uv);
    vec2 P = scaleFactors(uv, size);
    float Pmax = max(P.x, P.y), Pmin = min(P.x, P.y);
    vec2 longSide = P.x > P.y ? dx : dy;

    int N = probeCount(Pmax, Pmin, min(lambda_max, maxAnisotropy), derivativeError(uv, size));
    float lambda = levelOfDetail(Pmax / float(N), size);

    vec4 sum = vec4(0.0);
    int i = 1;
    do {
        sum += blendLevels(uv + probeOffset(i, N) * longSide, size, lambda);
    } while (++i <= N);
    return sum / float(N);
}

// ------------------------------------------------------------------------------

void main() {
    vec2 size = vec2(textureSize(texSlot, 0));

    if      (filteringMode <= 1) color = nearest(texCoords, size);
    else if (filteringMode == 2) color = bilinear(texCoords, size, 0);
    else if (filteringMode == 3) color = bilinearWithMipmap(texCoords, size);
    else if (filteringMode == 4) color = trilinear(texCoords, size);
    else color = anisotropic(texCoords, size, float(1 << (filteringMode - 4)));  // 2, 4, 8, 16
}
