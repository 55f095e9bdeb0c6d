// Ground truth: the bilinear base level, averaged over the pixel filter. This is
// one pass; the host draws many with different samples and averages them.

const int SAMPLES_PER_PASS = 16;
uniform vec3 samples[SAMPLES_PER_PASS];  // an offset in pixels, and a weight

vec4 filtered(vec2 uv) {
    Perspective view = perspective(uv);
    vec4 sum = vec4(0.0);
    float total = 0.0;
    for (int i = 0; i < SAMPLES_PER_PASS; i++) {
        sum += probe(uv + texelOffset(view, samples[i].xy) / size, 0.0, samples[i].z);
        total += samples[i].z;
    }
    return sum / total;
}
