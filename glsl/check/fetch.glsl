// Goes in front of a submission, and answers its texelFetch in place of a texture.
// The answer is the same inside the texture and outside, on every driver.

// Each column of 2x2 pixels has another task; src/check/exam/task.rs describes
// them. These are functions, since a global's initialiser may fetch before main.
const int TEXFILTER_NOISE = -1, TEXFILTER_UNSET = -2, TEXFILTER_FLAT = -3,
          TEXFILTER_WHITE = -4, TEXFILTER_FIRST_NUDGED = -5;
uniform int texfilterFirstTask;

int texfilterTask() {
    return texfilterFirstTask + int(gl_FragCoord.x) / 2;
}

// A shader that jitters by its position must not see the task in it.
vec4 texfilterFragCoord() {
    return vec4(mod(gl_FragCoord.x, 2.0), gl_FragCoord.yzw);
}

int texfilterFetches = 0;
ivec3 texfilterFetched = ivec3(0);  // texel and level of the fetch that the task names

// As `noise` in src/check/exam/sample.rs.
vec3 texfilterNoise(ivec3 at) {
    uint h = uint(at.x) * 73856093u + uint(at.y) * 19349663u + uint(at.z) * 83492791u;
    h = (h ^ (h >> 15)) * 2246822519u;
    return vec3(uvec3(h >> 24, h >> 16, h >> 8) & 255u) / 255.0;
}

// For a task from 0 up, red is 1 in the fetches up to that number and 0 in the
// rest, so the result is the sum of their weights. Green is the other way round.
// It has no branch, since it is copied into the shader at every fetch.
vec4 texfilterFetch(sampler2D s, ivec2 ij, int n) {
    int task = texfilterTask();
    int k = texfilterFetches++;
    texfilterFetched += ivec3(ij, n) * int(k == task);

    float isSoFar = float(k <= task);
    vec3 plain = mix(vec3(0.31, 0.59, 0.17), vec3(1.0), bvec3(task == TEXFILTER_WHITE));
    bool isPlain = task == TEXFILTER_WHITE || task == TEXFILTER_FLAT;
    vec3 whole = mix(texfilterNoise(ivec3(ij, n)), plain, bvec3(isPlain));
    return vec4(mix(whole, vec3(isSoFar, 1.0 - isSoFar, isSoFar), bvec3(task >= 0)), 1.0);
}

// Stands for textureSize of level 0. A shader that asks its sampler nothing is
// compiled once by llvmpipe, and not once for each kind of texture.
uniform vec2 texfilterBaseSize;

ivec2 texfilterSize(sampler2D s, int zero) {
    return ivec2(texfilterBaseSize);
}

// Drivers may approximate textureQueryLod. That is not the student's mistake, so it
// is answered by OpenGL's exact formula.
vec2 texfilterQueryLod(sampler2D s, vec2 uv) {
    vec2 size = texfilterBaseSize;
    float lambda = log2(max(length(dFdx(uv) * size), length(dFdy(uv) * size)));
    return vec2(clamp(lambda, 0.0, floor(log2(max(size.x, size.y) + 0.5))), lambda);
}

// A banned call counts as used if changing its result changes the colour.
int texfilterIsNudged(int call) {
    return int(texfilterTask() == TEXFILTER_FIRST_NUDGED - call);
}
int texfilterBanned(int call, int result) { return result - 7 * texfilterIsNudged(call); }
vec2 texfilterBanned(int call, vec2 result) { return result + 3.3 * float(texfilterIsNudged(call)); }
vec4 texfilterBanned(int call, vec4 result) { return result + 3.3 * float(texfilterIsNudged(call)); }

// Large enough to show through the clamp of a level, and not whole, for fract.
#define TEXFILTER_UNASSIGNED (7.3 * float(texfilterTask() == TEXFILTER_UNSET))
