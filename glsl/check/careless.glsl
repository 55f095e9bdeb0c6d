#version 330 core

// A right answer from the course's slides, which src/check/known_answers.rs marks
// to try the driver. It is careless on purpose, in the ways that drivers treat
// differently: nothing wraps, a sum is never assigned, pow makes whole numbers and
// takes a negative base, log2 makes a constant, and no mode uses the tint.

in vec2 texCoords;
in vec3 tint;
out vec4 color;

uniform sampler2D texSlot;
uniform int filteringMode;

const float COARSEST = log2(16384.0);

vec4 bilinear(vec2 uv, int n) {
    vec2 p = uv * vec2(textureSize(texSlot, n));
    vec2 t = fract(p);
    ivec2 ij = ivec2(p);
    vec4 below = mix(texelFetch(texSlot, ij, n), texelFetch(texSlot, ij + ivec2(1, 0), n), t.x);
    vec4 above = mix(texelFetch(texSlot, ij + ivec2(0, 1), n), texelFetch(texSlot, ij + 1, n), t.x);
    return mix(below, above, t.y);
}

float norm(vec2 d) {
    return sqrt(pow(d.x, 2.0) + pow(d.y, 2.0));
}

void main() {
    vec2 size = vec2(textureSize(texSlot, 0));
    vec2 dx = dFdx(texCoords), dy = dFdy(texCoords);
    vec2 longer = norm(dx) > norm(dy) ? dx : dy;

    int limit = int(pow(2.0, float(max(filteringMode - 4, 0))));
    int N = clamp(int(ceil(norm(longer) / min(norm(dx), norm(dy)))), 1, limit);
    float level = clamp(log2(max(size.x, size.y) * norm(longer) / float(N)), 0.0, COARSEST);
    if (filteringMode == 2) level = 0.0;
    if (filteringMode == 3) level = ceil(level);

    vec4 sum;
    for (int i = 0; i < N; i++) {
        float offset = N == 1 ? 0.0 : float(i) / float(N - 1) - 0.5;
        vec2 uv = texCoords + offset * longer;
        sum += mix(bilinear(uv, int(level)), bilinear(uv, int(level) + 1), fract(level));
    }
    color = filteringMode == 1 ? texelFetch(texSlot, ivec2(texCoords * size + 0.5), 0) : sum / float(N);
    if (filteringMode == 0) color = vec4(tint, 1.0);
}
