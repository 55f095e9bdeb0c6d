// Goes in front of a submission for a report's pictures: a fetch outside the
// texture or its chain is black on every driver.

vec4 texfilterFetch(sampler2D s, ivec2 ij, int n) {
    ivec2 size = textureSize(s, 0) >> clamp(n, 0, 30);
    bool exists = n >= 0 && max(size.x, size.y) > 0
        && all(greaterThanEqual(ij, ivec2(0))) && all(lessThan(ij, max(size, 1)));
    vec4 texel = texelFetch(s, exists ? ij : ivec2(0), exists ? n : 0);
    return exists ? texel : vec4(0, 0, 0, 1);
}
