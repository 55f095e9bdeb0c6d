// Trilinear probes in a row along the footprint's long axis.
vec4 filtered(vec2 uv) {
    Ellipse e = ellipse(jacobian(uv));
    float N = clamp(ceil(e.a / max(e.b, 1.0)), 1.0, floor(maxAnisotropy));
    float lambda = levelOfDetail(e.a / N);
    vec2 axis = e.a * e.major / size;

    vec4 sum = vec4(0.0);
    for (float i = 0.5; i < N; i++) {
        sum += probe(uv + (i / N - 0.5) * axis, lambda, 1.0 / N);
    }
    return sum;
}
