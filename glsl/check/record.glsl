// Follows a submission, and draws its reply to a task as src/check/exam/task.rs
// reads it.

vec4 texfilterColor();
out vec4 texfilterRecord;

void main() {
    vec3 drawn = texfilterColor().rgb;

    int task = texfilterTask();
    int note = texfilterFetches;
    if (task == TEXFILTER_UNSET) note = int(texfilterHadNegativeBase);
    if (task == TEXFILTER_FLAT) note = texfilterEndlessLine;
    if (task == TEXFILTER_WHITE) note = texfilterRounds;
    texfilterRecord = vec4(drawn, note);

    if (task >= 0) {
        ivec3 at = clamp(texfilterFetched, ivec3(-16384, -16384, -64), ivec3(16383, 16383, 63));
        texfilterRecord.ba = vec2(at.x, at.y + 16384 + 32768 * (at.z + 64));
    }
}
