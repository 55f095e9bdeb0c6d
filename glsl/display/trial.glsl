// Appended to a filter whose loops are bounded and whose fetches are counted.
// It draws the line of a loop that had to be stopped, or 0, and the work done.

vec4 texfilterColor();
out vec4 texfilterRecord;

void main() {
    texfilterColor();
    texfilterRecord = vec4(texfilterEndlessLine, texfilterRounds + texfilterReads, 0.0, 1.0);
}
