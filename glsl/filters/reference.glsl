// Ground truth: the bilinear base level, averaged over the pixel filter. This is
// one pass; the host draws many with different samples and averages them.

uniform vec3 samples[64];  // an offset in pixels, and a weight
uniform int samplesBefore, samplesNow, samplesLeast, samplesMost;

// Of all passes together. The trace and the count of reads see one, and scale it.
int samplesNeeded;
int texfilterPasses() {
    return samplesNeeded / samplesNow;
}

// A footprint of few texels is integrated exactly enough by few samples. Their
// number is a power of two, since that many cover the pixel evenly.
int needed(mat2 J) {
    Ellipse e = ellipse(J);
    // A wide one has detail in two directions, and needs far more than a long one.
    float texels = e.a * max(e.b * e.b, 1.0);
    int count = samplesLeast;
    for (float covered = 1.0; covered < texels && count < samplesMost; covered *= 2.0) count *= 2;
    return count;
}

vec4 filtered(vec2 uv) {
    Perspective view = perspective(uv);
    samplesNeeded = needed(view.J);
    int count = samplesBefore < samplesNeeded ? samplesNow : 0;
    if (count == 0) discard;

    vec4 sum = vec4(0.0);
    float total = 0.0;
    for (int i = 0; i < count; i++) {
        sum += probe(uv + texelOffset(view, samples[i].xy) / size, 0.0, samples[i].z);
        total += samples[i].z;
    }
    return sum / total;
}
