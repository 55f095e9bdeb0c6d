// Appended to a filter to watch it work. The host turns the filter into
// texfilterColor() and makes it call the functions below, so the inspector and
// the probes view report what that very code does.

vec2 texfilterUv();
vec4 texfilterColor();
out vec4 texfilterRecord;

// What to output: one of these, or the probe of that number.
const int TRACE_COUNT = -1, TRACE_SUMMARY = -2, TRACE_DERIVATIVES = -3, TRACE_SCALE = -4;
uniform int traceRecord;
uniform vec2 traceSize;

int traceCount = 0;
vec4 traceWanted = vec4(0.0);
bool traceIsDiscarded = false;

void texfilterTraceDiscard() {
    traceIsDiscarded = true;
}

void texfilterTraceProbe(vec2 uv, float weight) {
    if (traceIsDiscarded) return;
    if (traceCount == traceRecord) traceWanted = vec4(uv, weight, 1.0);
    traceCount++;
}

// ---- Modes 1 to 8, whose probes are made of bilinear reads -------------------

vec3 traceLatestRead = vec3(0.0);  // uv and level
bool traceIsNewRound = false;

void texfilterTraceRound() {
    traceIsNewRound = true;
}

// Reads at one place are one trilinear probe. But the next round of a loop is
// the next probe even there, unless it only goes on to the next level.
void texfilterTraceRead(vec2 uv, float level, float weight) {
    bool isSamePlace = traceCount > 0 && uv == traceLatestRead.xy;
    bool isNextLevel = level == traceLatestRead.z + 1.0;
    if (!isSamePlace || (traceIsNewRound && !isNextLevel)) texfilterTraceProbe(uv, weight);
    traceLatestRead = vec3(uv, level);
    traceIsNewRound = false;
}

// ---- Around the arguments of a filter's own calls of texture() and its kin ---

vec2 texfilterTraceAt(vec2 uv) {
    texfilterTraceProbe(uv, 1.0);
    return uv;
}

vec3 texfilterTraceAt(vec3 projected) {
    texfilterTraceProbe(projected.xy / projected.z, 1.0);
    return projected;
}

vec4 texfilterTraceAt(vec4 projected) {
    texfilterTraceProbe(projected.xy / projected.w, 1.0);
    return projected;
}

// Arguments are evaluated from left to right, so the texel is known before its level.
ivec2 traceTexel = ivec2(0);

ivec2 texfilterTraceTexel(ivec2 ij) {
    traceTexel = ij;
    return ij;
}

int texfilterTraceLevel(int n) {
    vec2 extent = vec2(max(ivec2(traceSize) >> clamp(n, 0, 30), 1));
    texfilterTraceProbe((vec2(traceTexel) + 0.5) / extent, 1.0);
    return n;
}

// ------------------------------------------------------------------------------

void main() {
    vec2 uv = texfilterUv(), dx = dFdx(uv), dy = dFdy(uv);
#ifdef TRACE_SCALE_FACTORS
    vec2 P = TRACE_SCALE_FACTORS(uv, traceSize);
#else
    vec2 P = vec2(length(dx * traceSize), length(dy * traceSize));
#endif
    texfilterColor();
    float count = float(traceCount * TEXFILTER_PASSES);

    texfilterRecord = traceWanted;
    if (traceRecord == TRACE_COUNT) texfilterRecord = vec4(count, 0.0, 0.0, 1.0);
    if (traceRecord == TRACE_SUMMARY) texfilterRecord = vec4(count, uv, traceIsDiscarded);
    if (traceRecord == TRACE_DERIVATIVES) texfilterRecord = vec4(dx, dy);
    if (traceRecord == TRACE_SCALE) texfilterRecord = vec4(P, 0.0, 1.0);
    if (traceRecord == TRACE_COUNT && traceIsDiscarded) discard;
}
