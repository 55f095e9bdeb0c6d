// EXT_texture_filter_anisotropic's example filter, with the three freedoms that
// the extension grants. With none taken it is modes 5 to 8.

const int EXACT = 0;

const int POWER_OF_TWO = 1;
uniform int extCount;

const int LARGER = 1, SUM = 2;
uniform int extScale;

const int LINE = 0, PERSPECTIVE = 1;
uniform int extPath;

// Anything from max(|du|, |dv|) to |du| + |dv| may stand for the length.
float scaleFactor(vec2 d) {
    if (extScale == LARGER) return max(abs(d.x), abs(d.y));
    if (extScale == SUM) return abs(d.x) + abs(d.y);
    return length(d);
}

vec2 scaleFactors(vec2 uv, vec2 size) {
    mat2 J = jacobian(uv);
    return vec2(scaleFactor(J[0]), scaleFactor(J[1]));
}

// N may be rounded up to a count that the hardware has. `error` is the
// rounding in Pmax and Pmin, which must not turn a ratio of 1 into two probes.
int probeCount(float Pmax, float Pmin, float error) {
    float N = max(ceil((Pmax - error) / (Pmin + error)), 1.0);
    if (extCount == POWER_OF_TWO) N = round(exp2(ceil(log2(N - 0.25))));
    return int(min(N, maxAnisotropy));
}

vec4 filtered(vec2 uv) {
    mat2 J = jacobian(uv);
    Perspective view = perspective(uv);
    vec2 P = scaleFactors(uv, size);
    float Pmax = max(P.x, P.y), Pmin = min(P.x, P.y);
    vec2 longSide = P.x > P.y ? vec2(1.0, 0.0) : vec2(0.0, 1.0);

    vec2 reach = max(abs(uv), 1.0) * size;
    int N = probeCount(Pmax, Pmin, max(reach.x, reach.y) * exp2(-22.0));
    float lambda = levelOfDetail(Pmax / float(N));

    vec4 sum = vec4(0.0);
    for (int i = 1; i <= N; i++) {
        vec2 pixels = (float(i) / float(N + 1) - 0.5) * longSide;
        vec2 offset = extPath == PERSPECTIVE ? texelOffset(view, pixels) : J * pixels;
        sum += probe(uv + offset / size, lambda, 1.0);
    }
    return sum / float(N);
}
