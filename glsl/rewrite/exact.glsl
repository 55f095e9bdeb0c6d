// Goes in front of a submission. Rounding off the last six bits gives every
// driver the same pow, exp2 and log2 wherever the true value is a short one.

float texfilterExact(float x) {
    // NaN and infinity stay. Rounding NVIDIA's NaN, 0x7fffffff, would give -0.
    const uint EXPONENT = 0x7f800000u;
    uint bits = floatBitsToUint(x);
    return uintBitsToFloat((bits & EXPONENT) == EXPONENT ? bits : (bits + 32u) & ~63u);
}
vec2 texfilterExact(vec2 x) { return vec2(texfilterExact(x.x), texfilterExact(x.y)); }
vec3 texfilterExact(vec3 x) { return vec3(texfilterExact(x.xy), texfilterExact(x.z)); }
vec4 texfilterExact(vec4 x) { return vec4(texfilterExact(x.xy), texfilterExact(x.zw)); }
