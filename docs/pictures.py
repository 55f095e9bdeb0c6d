#!/usr/bin/env python3
"""Redraws every picture in docs/images with the product: python3 docs/pictures.py

Needs Pillow and matplotlib. The plot is drawn from the table in docs/benchmarks.md.
"""

import subprocess
import tempfile
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from PIL import Image, ImageDraw, ImageFont

ROOT = Path(__file__).resolve().parent.parent
IMAGES = ROOT / "docs" / "images"
FONT = ImageFont.truetype(f"{matplotlib.get_data_path()}/fonts/ttf/DejaVuSansMono.ttf", 15)
PAPER, INK, GAP, CAPTION = (16, 18, 24), (240, 242, 246), 8, 24

temporary = tempfile.TemporaryDirectory()
SCRATCH = Path(temporary.name)


def texfilter(options, *more, statuses=(0,)):
    command = ["cargo", "run", "--quiet", "--release", "--", *options.split(), *more]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if run.returncode not in statuses:
        raise SystemExit(run.stderr)


def load(name):
    return Image.open(SCRATCH / name).convert("RGB")


def render(options, *more):
    texfilter(f"render {options}", *more, "--out", SCRATCH / "frame.png")
    return load("frame.png")


def enlarged(picture, left, top, width, height, zoom):
    part = picture.crop((left, top, left + width, top + height))
    return part.resize((width * zoom, height * zoom), Image.NEAREST)


def sheet(tiles, columns=None):
    """Captioned pictures in a grid whose columns are as wide as their pictures."""
    columns = columns or len(tiles)
    widths = [max(p.width for _, p in tiles[c::columns]) + GAP for c in range(columns)]
    height = max(p.height for _, p in tiles) + CAPTION + GAP
    result = Image.new("RGB", (sum(widths) + GAP, -(-len(tiles) // columns) * height + GAP), PAPER)
    for i, (caption, picture) in enumerate(tiles):
        left, top = GAP + sum(widths[: i % columns]), GAP + i // columns * height
        ImageDraw.Draw(result).text((left, top), caption, INK, FONT)
        result.paste(picture, (left, top + CAPTION))
    return result


def save(name, picture):
    picture.save(IMAGES / f"{name}.png", optimize=True)
    print(f"{name}.png")


def viewer():
    save("split", render("--scene floor --texture grid --size 960x400 --pitch -20 --fov 50 "
                         "--mode trilinear --split aniso16 --labels"))
    save("inspector", render("--scene floor --texture bricks --size 960x560 --pitch -8 "
                             "--mode aniso8 --inspect 330,300"))
    tunnel = "--scene tunnel --size 400x400 --fov 40 --view level --labels --texture grid --mode"
    save("tunnel", sheet([(m, render(f"{tunnel} {m}")) for m in ("trilinear", "aniso16", "d3d")]))


def assignment():
    far = (200, 152, 120, 60, 4)
    for mode in ("nearest", "bilinear", "bilinear-mipmap", "trilinear"):
        frame = render(f"--size 640x360 --mode {mode}")
        if mode in ("nearest", "bilinear"):
            second = ("near, 4x", enlarged(frame, 130, 270, 120, 60, 4))
        else:
            second = ("level", render(f"--size 480x240 --fov 45 --mode {mode} --view level --labels"))
        save(mode, sheet([(f"{mode}: far, 4x", enlarged(frame, *far)), second]))
    floor = "--scene floor --texture grid --size 1280x720 --pitch -10 --mode"
    save("anisotropic", sheet([(f"{m}: far, 3x", enlarged(render(f"{floor} {m}"), 560, 275, 160, 80, 3))
                               for m in ("aniso2", "aniso4", "aniso8", "aniso16")], 2))
    error = "--size 480x270 --mode 8 --view error --labels --formulas"
    save("formulas", sheet([(f"aniso16, {f}", render(f"{error} {f}")) for f in ("course", "gl")]))

    texfilter("mips --texture grid --out", SCRATCH)
    levels = [load(f"level-{n}.png") for n in range(2, 8)]
    save("mips", sheet([(f"{n}: {p.width}x{p.height}", p.resize((128, 128), Image.NEAREST))
                        for n, p in enumerate(levels, 2)]))


def slips():
    """Each slip by itself, put into the right shader."""
    right = (ROOT / "glsl" / "fragment.glsl").read_text(encoding="utf-8")

    def edited(*edits):
        shader = right
        for old, new in edits:
            assert old in shader, f"fragment.glsl no longer contains {old}"
            shader = shader.replace(old, new)
        (SCRATCH / "fragment.glsl").write_text(shader, encoding="utf-8")
        return SCRATCH / "fragment.glsl"

    def pair(caption, view, crop, *edits):
        before, after = render(view, "--shaders", edited(*edits)), render(view)
        return [(f"before: {caption}", enlarged(before, *crop)), ("after", enlarged(after, *crop))]

    weight = ("t = position - ij;", "t = (uv - ij) / levelSize(size, n);")
    level = ("levelOfDetail(Pmax / float(N), size)", "length(longSide) / float(N)")
    halving = ("vec2(max(ivec2(size) >> n, 1))", "size * pow(0.5, float(n))")
    no_wrap = ("round(wrap(ij, levelSize(size, n)))", "ij")
    no_clamp = ("clamp(lambda, 0.0, float(lastLevel))", "max(lambda, 0.0)")
    whole = (0, 0, 480, 240, 1)
    save("slip-weights", sheet(pair(
        "weights", "--scene flat --texture grid --size 480x240 --mode 2 --uv 0.1,0,0.51,0,0.05,0.54",
        whole, weight)))
    floor = "--scene floor --size 640x360 --mode 8"
    save("slip-level", sheet(pair("level, 3x", floor, (240, 95, 160, 80, 3), level)))
    save("slip-edges", sheet(
        pair("level 4 is 22.5 high", "--scene flat --size 480x240 --mode 4 --min-lod 4 --uv 0.4,0,0.3,0,0.35,0.6",
             whole, halving)
        + pair("no last level", "--scene floor --size 480x240 --mode 4 --lod-bias 3", whole, no_clamp)
        + pair("no wrap", "--scene floor --size 480x240 --mode 4", whole, no_wrap), 2))

    texfilter("check --out", SCRATCH / "out", edited(level).parent, statuses=(1,))
    report = next((SCRATCH / "out").glob("*/report.md")).parent
    save("report", sheet([(kind, load(report / f"mode-8-{kind}.png"))
                          for kind in ("expected", "actual", "difference")]))


def further():
    view = "--scene floor --texture grid --size 1280x720 --yaw 20 --pitch -8 --roll 40 --inspect 500,470"
    scene = "--scene floor --texture grid --size 640x360 --yaw 20 --pitch -8 --roll 40"
    for name in ("ext", "ripmap", "d3d", "feline", "ewa", "footprint", "footprint-gaussian", "reference"):
        mode = name.replace("-gaussian", " --pixel-filter gaussian")
        panel = render(f"{view} --mode {mode}").crop((768, 8, 1272, 324))
        crop = enlarged(render(f"{scene} --mode {mode}"), 220, 170, 120, 79, 4)
        save(f"filter-{name}", sheet([(f"{mode}, 4x", crop), ("one pixel's probes", panel)]))
    road = "--scene floor --texture bricks --size 640x360 --fov 12 --pitch -8"
    save("ripmap-diagonal", sheet([
        (f"{mode}, yaw {yaw}", enlarged(render(f"{road} --mode {mode} --yaw {yaw}"), 240, 60, 160, 100, 2))
        for yaw in (0, 45) for mode in ("trilinear", "ripmap", "aniso16")], 3))


def plot():
    text = (ROOT / "docs" / "benchmarks.md").read_text(encoding="utf-8")
    table = text.split("<!-- modes -->")[1].strip().splitlines()[2:]
    rows = [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in table]
    figure = Figure(figsize=(11, 4.8), layout="constrained")
    for axes, column, reference in zip(figure.subplots(1, 2, sharey=True), (1, 2), ("box", "Gaussian")):
        shown = "nearest bilinear trilinear aniso16 driver-aniso16 ripmap ext d3d feline ewa".split()
        shown.append("footprint" if reference == "box" else "footprint, gaussian")
        for row in rows:
            name, ratio, psnr = row[0], float(row[-1]), float(row[column])
            if name not in shown:
                continue
            colour = "#d9480f" if name.startswith("footprint") else "#495057" if "driver" in name else "#1971c2"
            axes.scatter(ratio, psnr, color=colour, zorder=3)
            is_left = name in ("trilinear", "ripmap", "ext", "ewa")
            axes.annotate(name, (ratio, psnr), xytext=(-6 if is_left else 6, -3), textcoords="offset points",
                          ha="right" if is_left else "left", fontsize=8, color=colour)
        axes.set(xscale="log", title=f"Against the {reference} reference", xlabel="time ÷ driver-aniso16 (llvmpipe)")
        axes.set_xticks([0.05, 0.1, 0.2, 0.5, 1, 2], ["0.05", "0.1", "0.2", "0.5", "1", "2"])
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    figure.axes[0].set_ylabel("PSNR, dB")
    figure.savefig(SCRATCH / "plot.png", dpi=100)
    save("quality-cost", load("plot.png"))


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    for group in (viewer, assignment, slips, further, plot):
        group()
