// Appended to a filter to watch it work. The host turns the filter into
// texfilterColor() and makes its probe function call texfilterTraceProbe(),
// so the inspector and the probes view report what that very code does.

vec2 texfilterUv();
vec4 texfilterColor();
out vec4 texfilterRecord;

// What to output: one of these, or the probe of that number.
const int TRACE_SUMMARY = -1, TRACE_DERIVATIVES = -2, TRACE_SCALE = -3;
uniform int traceRecord;
uniform vec2 traceSize;

int traceCount = 0;
vec2 traceLatest = vec2(0.0);
vec4 traceWanted = vec4(0.0);

// Reads at one place on two levels are one trilinear probe.
void texfilterTraceProbe(vec2 uv, float weight) {
    if (traceCount > 0 && uv == traceLatest) return;
    if (traceCount == traceRecord) traceWanted = vec4(uv, weight, 1.0);
    traceLatest = uv;
    traceCount++;
}

void main() {
    vec2 uv = texfilterUv(), dx = dFdx(uv), dy = dFdy(uv);
#ifdef TRACE_SCALE_FACTORS
    vec2 P = TRACE_SCALE_FACTORS(uv, traceSize);
#else
    vec2 P = vec2(length(dx * traceSize), length(dy * traceSize));
#endif
    texfilterColor();
    traceCount *= TEXFILTER_PASSES;

    texfilterRecord = traceWanted;
    if (traceRecord == TRACE_SUMMARY) texfilterRecord = vec4(float(traceCount), uv, 1.0);
    if (traceRecord == TRACE_DERIVATIVES) texfilterRecord = vec4(dx, dy);
    if (traceRecord == TRACE_SCALE) texfilterRecord = vec4(P, 0.0, 1.0);
}
