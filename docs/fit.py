#!/usr/bin/env python3
"""Fits the marked constants of glsl/filters/footprint.glsl, and rewrites them: python3 docs/fit.py

CMA-ES starts from the values in the file, and seeks the best mean PSNR on the fitting views while
the reads stay in proportion to the budget. The shader itself is run, with the constants as
uniforms; the references and the mip levels come from texfilter. It takes a few minutes.

Needs EGL, and: pip install cma moderngl scikit-image
"""

import re
from functools import cache

import cma
import moderngl
import numpy as np
from PIL import Image

from views import FITTING, ROOT, SCRATCH, SIZE, frame, matrix, on_floor, texfilter, texture_file

# The middle third of each frame has the same footprints as the whole.
PART = (160, 0, 160, 270)
# As many as the default budget has time for.
READS_AT_BUDGET_1 = {"box": 60, "gaussian": 64}
# Each group of constants, with the pixel filter and the budgets that use it.
GROUPS = {
    "BOX": ("box", [0.25, 0.5, 1, 1]),
    "GAUSSIAN": ("gaussian", [0.25, 0.5, 1, 1]),
}
# What twice the reads are worth, and what straying from the budget costs.
DB_A_DOUBLING, STRAYING = 5, 25
EVALUATIONS_A_CONSTANT = 40

FILTERS = ROOT / "glsl" / "filters"
VERTEX = """#version 330 core
in vec2 xz; uniform mat4 matrix; out vec2 texCoords;
void main() { gl_Position = matrix * vec4(xz.x, 0, xz.y, 1); texCoords = vec2(xz.x, -xz.y) / 2.0; }"""
MAIN = """uniform sampler2D truth;
void main() {
    vec3 c = clamp(filtered(texCoords).rgb, 0.0, 1.0);
    c = mix(12.92 * c, 1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, c));
    vec4 t = texelFetch(truth, ivec2(gl_FragCoord.xy), 0);
    color = vec4(dot(c - t.rgb, c - t.rgb) / 3.0 * t.a, reads, t.a, 1.0);
}"""

gl = moderngl.create_context(standalone=True, backend="egl", require=330)
target = gl.framebuffer(gl.texture(SIZE, 4, dtype="f4"))
floor = gl.buffer(np.array([[-32, 32], [32, 32], [-32, -32], [32, -32]], "f4"))


def load(path):
    return np.asarray(Image.open(path).convert("RGB"))[::-1]


@cache
def chain(name):
    folder = SCRATCH / f"mips-{name}"
    texfilter("mips --mip-filter lanczos --texture", texture_file(name), "--out", folder)
    levels = [load(folder / f"level-{n}.png") / 255 for n in range(len(list(folder.iterdir())))]
    texture = gl.texture(levels[0].shape[1::-1], 3, dtype="nu2")
    texture.build_mipmaps()
    for n, level in enumerate(levels):
        linear = np.where(level <= 0.04045, level / 12.92, ((level + 0.055) / 1.055) ** 2.4)
        texture.write(np.round(linear * 65535).astype("u2").tobytes(), level=n)
    texture.filter = (moderngl.LINEAR_MIPMAP_NEAREST, moderngl.LINEAR)
    return texture, len(levels) - 1


@cache
def truth(view, pixel_filter):
    """The reference, with alpha where the pixel filter lies wholly on the floor."""
    picture, mask = frame(view, f"--mode reference --pixel-filter {pixel_filter}"), on_floor(view[1], pixel_filter)
    return gl.texture(SIZE, 4, np.dstack([picture, mask * np.uint8(255)]).tobytes())


def fit(source, group):
    """The source with one group of constants fitted."""
    pixel_filter, budgets = GROUPS[group]
    marked = re.compile(rf"const vec4 ({group}_\w+) = vec4\((.*)\);  // fitted")
    names, starts = zip(*marked.findall(source))
    common = re.sub(r"void main\(\) \{.*?\}", "float reads = 0.0;", (FILTERS / "common.glsl").read_text(), flags=re.S)
    common = common.replace("return weight * textureLod", "reads += 4.0; return weight * textureLod")
    common = common.replace("uniform int pixelFilter;", f"const int pixelFilter = {pixel_filter.upper()};")
    own = marked.sub(r"uniform vec4 \1;", source)
    program = gl.program(vertex_shader=VERTEX, fragment_shader=common + own + MAIN)
    for name, value in dict(truth=1, minLod=-1000, maxLod=1000, maxAnisotropy=32).items():
        program[name] = value
    mesh = gl.vertex_array(program, [(floor, "2f", "xz")])
    views = [(*chain(view[0]), matrix(view[1]).T.astype("f4").tobytes(), truth(view, pixel_filter)) for view in FITTING]

    def measure(texture, last_level, camera, reference):
        program["size"], program["maxLevel"] = texture.size, last_level
        program["matrix"].write(camera)
        texture.use(0)
        reference.use(1)
        target.clear(viewport=PART)
        mesh.render(moderngl.TRIANGLE_STRIP)
        error, reads, counted, covered = np.frombuffer(target.read(PART, 4, dtype="f4"), "f4").reshape(-1, 4).sum(0)
        return -10 * np.log10(error / counted), reads / covered

    def loss(values):
        for name, four in zip(names, np.reshape(values, (-1, 4))):
            program[name] = tuple(four)
        total = 0
        for budget in budgets:
            program["budget"] = budget
            psnr, reads = np.mean([measure(*view) for view in views], 0)
            excess = np.log2(reads / (budget * READS_AT_BUDGET_1[pixel_filter]))
            total += DB_A_DOUBLING * excess + STRAYING * excess**2 - psnr
        return np.nan_to_num(total / len(budgets))

    target.use()
    target.scissor = PART
    start = [float(value) for four in starts for value in four.split(",")]
    search = cma.CMAEvolutionStrategy(start, 0.06, dict(maxfevals=EVALUATIONS_A_CONSTANT * len(start), seed=1, verbose=-9)).optimize(loss)
    best = search.result.xfavorite
    print(f"{group}: {-loss(start):.2f} dB before, {-loss(best):.2f} dB after", flush=True)
    fours = iter(np.reshape(best, (-1, 4)))
    return marked.sub(lambda m: f"const vec4 {m[1]} = vec4({', '.join(f'{x:.2f}' for x in next(fours))});  // fitted", source)


if __name__ == "__main__":
    shader = FILTERS / "footprint.glsl"
    for name in GROUPS:
        shader.write_text(fit(shader.read_text(), name))
