// Appended to a filter to draw how many texels it reads, and in how many
// fetches. The host makes each fetch add to both counts.

vec4 texfilterColor();
out vec4 texfilterRecord;

void main() {
    texfilterColor();
    texfilterRecord = vec4(ivec2(texfilterReads, texfilterFetches) * TEXFILTER_PASSES, 0.0, 1.0);
}
