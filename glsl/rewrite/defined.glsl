// Goes in front of a shader that is not ours, and gives one meaning to two
// things that GLSL leaves undefined.

// What a variable holds before it is assigned.
#ifndef TEXFILTER_UNASSIGNED
#define TEXFILTER_UNASSIGNED 0.0
#endif

// Drivers that turn pow(x, 2.0) into x * x give a negative base the power that
// arithmetic does; the others give NaN. Here an odd power keeps the sign.
bool texfilterHadNegativeBase = false;

float texfilterPow(float x, float y) {
    texfilterHadNegativeBase = texfilterHadNegativeBase || x < 0.0;
    return (x < 0.0 && mod(y, 2.0) == 1.0 ? -1.0 : 1.0) * pow(abs(x), y);
}
vec2 texfilterPow(vec2 x, vec2 y) { return vec2(texfilterPow(x.x, y.x), texfilterPow(x.y, y.y)); }
vec3 texfilterPow(vec3 x, vec3 y) { return vec3(texfilterPow(x.xy, y.xy), texfilterPow(x.z, y.z)); }
vec4 texfilterPow(vec4 x, vec4 y) { return vec4(texfilterPow(x.xy, y.xy), texfilterPow(x.zw, y.zw)); }
