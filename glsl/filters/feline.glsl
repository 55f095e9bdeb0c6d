// Feline (McCormack, Perry, Farkas and Jouppi, SIGGRAPH 1999), with exact axes:
// the ellipse is covered by a line of round probes, weighted by a Gaussian.

vec4 filtered(vec2 uv) {
    // A radius below one texel is magnification, which one probe covers.
    Ellipse e = ellipse(jacobian(uv));
    float a = max(e.a, 1.0), b = max(e.b, 1.0);

    // Probes of radius b, one radius apart. Too few are widened to leave no gaps.
    float wanted = 2.0 * a / b - 1.0;
    int N = int(clamp(floor(wanted + 0.5), 1.0, 2.0 * maxAnisotropy - 1.0));
    b = max(b, 2.0 * a / float(N + 1));
    float lambda = levelOfDetail(b);

    // The outermost probes touch the ends of the ellipse.
    float spacing = 2.0 * (a - b) / max(float(N - 1), 1.0);
    vec4 sum = vec4(0.0);
    float total = 0.0;
    for (int i = 0; i < N; i++) {
        float along = (float(i) - 0.5 * float(N - 1)) * spacing;
        float weight = exp(-2.0 * (along / a) * (along / a));
        sum += probe(uv + along * e.major / size, lambda, weight);
        total += weight;
    }
    return sum / total;
}
