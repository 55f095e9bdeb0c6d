// The driver's own sampler. What it does is decided by the texture's parameters.

vec4 filtered(vec2 uv) {
    return texture(texSlot, uv);
}
