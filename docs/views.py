"""What the scripts beside this one share: the program, the textures and the cameras.

The photographs come with scikit-image: pip install scikit-image
"""

import json
import os
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import skimage.data
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
_temporary = tempfile.TemporaryDirectory()
SCRATCH = Path(_temporary.name)

SIZE = (480, 270)
SIZE_OPTION = "--size {}x{}".format(*SIZE)
BUILT_IN = ["checker", "bricks", "grid", "zone-plate"]

# A view is a texture and a camera on the floor: yaw, pitch and roll.
FITTING = [
    ("checker", (0, -15, 0)), ("checker", (20, -15, 40)),
    ("bricks", (35, -15, 0)), ("bricks", (-10, -28, -20)),
    ("zone-plate", (0, -22, 15)), ("brick", (60, -10, 0)),
    ("chelsea", (20, -15, 40)), ("camera", (35, -15, 0)),
]
HELD_OUT_CAMERAS = [(90, -8, 0), (-50, -25, 0), (10, -20, -65), (-25, -12, 30)]
HELD_OUT = [(texture, camera) for texture in ("grid", "grass", "gravel", "squares") for camera in HELD_OUT_CAMERAS]


@cache
def program():
    subprocess.run(["cargo", "build", "--quiet"], cwd=ROOT, check=True)
    metadata = subprocess.check_output(["cargo", "metadata", "--no-deps", "--format-version", "1"], cwd=ROOT)
    return Path(json.loads(metadata)["target_directory"]) / "debug" / "texfilter"


def texfilter(options, *more, statuses=(0,), folder=ROOT):
    """Runs the program, in English unless the options say otherwise, and returns what it prints."""
    run = subprocess.run([program(), *options.split(), *map(str, more)], cwd=folder, capture_output=True,
                         encoding="utf-8", env={**os.environ, "LC_ALL": "C"})
    if run.returncode not in statuses:
        raise SystemExit(run.stderr)
    return run.stdout


def edited(*edits, name="fragment.glsl"):
    """A copy of the right shader with these changes."""
    shader = (ROOT / "glsl" / "fragment.glsl").read_text(encoding="utf-8")
    for old, new in edits:
        assert old in shader, f"fragment.glsl no longer contains {old}"
        shader = shader.replace(old, new)
    (SCRATCH / name).parent.mkdir(parents=True, exist_ok=True)
    (SCRATCH / name).write_text(shader, encoding="utf-8")
    return SCRATCH / name


def generated(name):
    """What stands between two equal comments in benchmarks.md."""
    return (ROOT / "docs" / "benchmarks.md").read_text(encoding="utf-8").split(f"<!-- {name} -->")[1].strip()


def table_rows(name):
    """The rows of a table in benchmarks.md, each by its column's name."""
    header, _, *rows = ([cell.strip(" `") for cell in line.split("|")[1:-1]] for line in generated(name).splitlines())
    return [dict(zip(header, row)) for row in rows]


def run_groups(*groups):
    """Calls the functions that the command line names, or else all of them."""
    by_name = {group.__name__: group for group in groups}
    if unknown := set(sys.argv[1:]) - set(by_name):
        raise SystemExit(f"there is no group {unknown.pop()}; choose from {', '.join(by_name)}")
    for name in sys.argv[1:] or by_name:
        by_name[name]()


def squares():
    """A black-and-white checker of 512 texels, with squares of 16. Hard edges are the hardest case."""
    return (255 * ((np.indices((512, 512)) // 16).sum(0) % 2)).astype(np.uint8)


@cache
def texture_file(name):
    if name in BUILT_IN:
        return ROOT / "textures" / f"{name}.png"
    Image.fromarray(squares() if name == "squares" else getattr(skimage.data, name)()).save(SCRATCH / f"{name}.png")
    return SCRATCH / f"{name}.png"


def options(view):
    """The command line of a view."""
    texture, (yaw, pitch, roll) = view
    return ["--scene", "floor", "--yaw", yaw, "--pitch", pitch, "--roll", roll, "--texture", texture_file(texture)]


def frame(view, more):
    """What `render` draws, bottom row first."""
    texfilter(f"render {SIZE_OPTION} {more} --out", SCRATCH / "view.png", *options(view))
    return np.asarray(Image.open(SCRATCH / "view.png").convert("RGB"))[::-1]


def matrix(camera):
    """As the floor's camera: at height 1, with a field of view of 60 degrees."""
    (cy, cp, cr), (sy, sp, sr) = np.cos(np.radians(camera)), np.sin(np.radians(camera))
    view = np.eye(4)
    view[:3, :3] = (np.array([[cr, -sr, 0], [sr, cr, 0], [0, 0, 1]]) @ [[1, 0, 0], [0, cp, sp], [0, -sp, cp]]
                    @ [[cy, 0, sy], [0, 1, 0], [-sy, 0, cy]])
    view[:3, 3] = -view[:3, 1]
    f = np.sqrt(3)
    return (np.diag([f * SIZE[1] / SIZE[0], f, 0, 0]) + [[0] * 4, [0] * 4, [0, 0, 0, -0.1], [0, 0, -1, 0]]) @ view


@cache
def on_floor(camera, pixel_filter):
    """The pixels whose whole filter support is on the floor, bottom row first."""
    reach = 0.5 if pixel_filter == "box" else 1.5
    from_screen = np.linalg.inv(matrix(camera)[np.ix_([0, 1, 3], [0, 2, 3])])
    x, y = np.meshgrid(np.arange(SIZE[0]) + 0.5, np.arange(SIZE[1]) + 0.5)
    inside = True
    for dx, dy in [(-reach, -reach), (-reach, reach), (reach, -reach), (reach, reach)]:
        *xz, w = np.tensordot(from_screen, [2 * (x + dx) / SIZE[0] - 1, 2 * (y + dy) / SIZE[1] - 1, np.ones_like(x)], 1)
        inside &= np.abs(xz).max(0) <= 32 * w
    return inside
