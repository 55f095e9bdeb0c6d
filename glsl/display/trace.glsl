// Appended to a filter to watch it work. The host renames the filter's main() to
// tracedMain() and makes its probe function call traceProbe(), so the inspector
// and the probes view report what that very code does.

// What to output: one of these, or the probe of that number.
const int TRACE_SUMMARY = -1, TRACE_DERIVATIVES = -2, TRACE_SCALE = -3;
uniform int traceRecord;
uniform vec2 traceSize;
uniform float tracePasses;

int traceCount = 0;
vec2 traceLatest = vec2(0.0);
vec4 traceWanted = vec4(0.0);

// Reads at one place on two levels are one trilinear probe.
void traceProbe(vec2 uv, float weight) {
    if (traceCount > 0 && uv == traceLatest) return;
    if (traceCount == traceRecord) traceWanted = vec4(uv, weight, 1.0);
    traceLatest = uv;
    traceCount++;
}

void main() {
    vec2 dx = dFdx(texCoords), dy = dFdy(texCoords);
#ifdef TRACE_HAS_SCALE_FACTORS
    vec2 P = scaleFactors(texCoords, traceSize);
#else
    vec2 P = vec2(length(dx * traceSize), length(dy * traceSize));
#endif
    tracedMain();

    color = traceWanted;
    if (traceRecord == TRACE_SUMMARY) color = vec4(float(traceCount) * tracePasses, texCoords, 1.0);
    if (traceRecord == TRACE_DERIVATIVES) color = vec4(dx, dy);
    if (traceRecord == TRACE_SCALE) color = vec4(P, 0.0, 1.0);
}
