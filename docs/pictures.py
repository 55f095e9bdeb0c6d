#!/usr/bin/env python3
"""Redraws every picture in docs/images with the product: python3 docs/pictures.py [GROUP...]

The groups are the functions named at the end, and all are the default.
The plot is drawn from the tables in docs/benchmarks.md. The docs show the sampler of a current Mesa: source .ci/current-mesa.sh
Needs Xvfb, xdotool and Chromium, and: pip install matplotlib scikit-image
"""

import json
import os
import subprocess
import time
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from PIL import Image, ImageDraw, ImageFont, ImageGrab

from views import ROOT, SCRATCH, edited, program, run_groups, table_rows, texfilter

IMAGES = ROOT / "docs" / "images"
FONT = ImageFont.truetype(f"{matplotlib.get_data_path()}/fonts/ttf/DejaVuSansMono.ttf", 15)
PAPER, INK, GAP, CAPTION = (16, 18, 24), (240, 242, 246), 8, 24


@cache
def chinese_font():
    """The one that is built into the program."""
    packages = json.loads(subprocess.check_output(["cargo", "metadata", "--format-version", "1"], cwd=ROOT))["packages"]
    manifest = next(package["manifest_path"] for package in packages if package["name"] == "mupdf-fonts-droid")
    return ImageFont.truetype(Path(manifest).with_name("fonts") / "DroidSansFallback.ttf", 16)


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
        ImageDraw.Draw(result).text((left, top), caption, INK, FONT if caption.isascii() else chinese_font())
        result.paste(picture, (left, top + CAPTION))
    return result


def save(name, picture):
    picture.save(IMAGES / f"{name}.png", optimize=True)
    print(f"{name}.png")


def viewer():
    save("inspector", render("--scene road --mode 4 --split 8 --inspect 576,340"))
    rolled = "--scene floor --texture grid --yaw 20 --pitch -8 --roll 40 --mode driver-aniso16 --split aniso16 --inspect 500,470"
    save("weights-of-a-driver", render(rolled).crop((23, 8, 1257, 234)))
    tunnel = "--scene tunnel --size 400x400 --fov 40 --view level --labels --texture grid --mode"
    save("tunnel", sheet([(m, render(f"{tunnel} {m}")) for m in ("trilinear", "aniso16", "d3d")]))


def assignment():
    """All but the first are for the Chinese write-up."""
    names = ["nearest", "bilinear", "bilinear-mipmap", "trilinear", "aniso2", "aniso4", "aniso8", "aniso16"]
    chinese = ["最近邻", "双线性", "双线性 + mipmap", "三线性", *(f"各向异性 {limit}×" for limit in (2, 4, 8, 16))]
    english, titles = ([f"{n} {name}" for n, name in enumerate(column, 1)] for column in (names, chinese))
    roads = [render(f"--scene road --mode {name}") for name in names]
    strips = [road.crop((520, 226, 680, 720)) for road in roads]
    save("modes", sheet(list(zip(english, strips))))
    save("modes-zh", sheet(list(zip(titles, strips))))
    texfilter("compare --modes 1-8 --size 64x36 --samples 16 --lang zh --out", SCRATCH / "report")
    save("weights-zh", load("report/weights.png"))

    near = {n: enlarged(render(f"--size 640x360 --mode {n}"), 130, 270, 120, 45, 4) for n in (1, 2)}
    save("bilinear", sheet([(f"{titles[n - 1]}：近处，放大 4 倍", picture) for n, picture in near.items()]))
    level = "--size 480x240 --fov 45 --view level --labels --lang zh --mode"
    save("trilinear", sheet([(titles[n - 1], render(f"{level} {n}")) for n in (3, 4)]))
    save("anisotropic", sheet([(f"{title}：远处，放大 2 倍", enlarged(road, 520, 236, 240, 110, 2))
                               for title, road in zip(titles[4:], roads[4:])], 2))
    error = "--size 480x270 --mode 8 --view error --labels --lang zh --formulas"
    save("formulas", sheet([(f"模式 8，{title}", render(f"{error} {name}"))
                            for name, title in (("course", "课程公式"), ("gl", "OpenGL 公式"))]))

    texfilter("mips --texture grid --out", SCRATCH)
    levels = [load(f"level-{n}.png") for n in range(2, 8)]
    save("mips", sheet([(f"第 {n} 级：{p.width}×{p.height}", p.resize((128, 128), Image.NEAREST))
                        for n, p in enumerate(levels, 2)]))


WEIGHT = ("t = fract(p);", "t = (uv - ij) / extent;")
LEVEL = ("clampLevel(log2(Pmax / N), size)", "length(longSide) / N")
NO_WRAP = ("wrap(ij, levelSize(size, n))", "ivec2(ij)")
OFF_BY_ONE = ("lambda + lodBias", "lambda + 1.0")


def window():
    """The real window, on an X server of its own."""
    shader = edited(OFF_BY_ONE, name="mine/fragment.glsl")
    student = f"--scene floor --texture grid --pitch -20 --mode 3 --shaders {shader.parent} --lang"
    for name, size, options, key in (("close-up", "1280x720", "--mode 2 --lang en", "3"),
                                     ("student", "960x400", f"{student} en", "e"), ("student-zh", "960x400", f"{student} zh", "e")):
        with subprocess.Popen(f"Xvfb -displayfd 1 -screen 0 {size}x24 -noreset".split(), stdout=subprocess.PIPE, text=True) as server:
            env = {**os.environ, "DISPLAY": f":{server.stdout.readline().strip()}", "WINIT_X11_SCALE_FACTOR": "1"}
            env.pop("WAYLAND_DISPLAY", None)
            with subprocess.Popen([program(), "--size", size, *options.split()], env=env) as app:
                subprocess.run(f"xdotool search --sync --onlyvisible --name ^texfilter windowfocus --sync key {key}".split(), env=env)
                time.sleep(6)
                save(name, ImageGrab.grab(xdisplay=env["DISPLAY"]))
                app.terminate()
            server.terminate()


def class_page():
    """Made-up submissions, as a browser shows their page."""
    course = ("formulas = OPENGL", "formulas = COURSE")
    for number, edits in enumerate([(course,), (WEIGHT, LEVEL), (NO_WRAP,), (OFF_BY_ONE,), (LEVEL, NO_WRAP)], 1):
        edited(*edits, name=f"class/2600{number}_lab1/fragment.glsl")
    (SCRATCH / "class" / "26006_report.pdf").write_bytes(b"%PDF")
    edited(OFF_BY_ONE, name="class/26008_Student G/fragment.glsl")
    roster = "".join(f"2600{number},Student {letter}\n" for number, letter in enumerate("ABCDEFGHI", 1))
    (SCRATCH / "roster.csv").write_text(f"number,name\n{roster}")
    texfilter("check class --roster roster.csv --out pages", statuses=(1,), folder=SCRATCH)
    quiet = "--disable-gpu --disable-background-networking --disable-component-update --no-first-run --hide-scrollbars"
    subprocess.run(["chromium", "--headless", *quiet.split(), *["--no-sandbox"] * (os.geteuid() == 0), "--window-size=1000,1340",
                    f"--user-data-dir={SCRATCH / 'profile'}", f"--screenshot={SCRATCH / 'page.png'}", SCRATCH / "pages" / "index.html"],
                   check=True, capture_output=True)
    save("class", load("page.png").crop((0, 0, 1000, 1120)))


def slips():
    """Each slip by itself, put into the right shader."""

    def pair(caption, view, crop, *edits):
        before, after = render(view, "--shaders", edited(*edits)), render(view)
        return [(f"改正前：{caption}", enlarged(before, *crop)), ("改正后", enlarged(after, *crop))]

    halving = ("vec2(max(ivec2(size) >> n, 1))", "size * pow(0.5, float(n))")
    no_clamp = ("0.0, float(lastLevel))", "0.0, 100.0)")
    whole = (0, 0, 480, 240, 1)
    save("slip-weights", sheet(pair(
        "权重", "--scene flat --texture grid --size 480x240 --mode 2 --uv 0.1,0,0.51,0,0.05,0.54",
        whole, WEIGHT)))
    floor = "--scene floor --size 640x360 --mode 8"
    save("slip-level", sheet(pair("层级，放大 3 倍", floor, (240, 95, 160, 80, 3), LEVEL)))
    save("slip-edges", sheet(
        pair("第 4 级的高被算成 22.5", "--scene flat --size 480x240 --mode 4 --min-lod 4 --uv 0.4,0,0.3,0,0.35,0.6",
             whole, halving)
        + pair("超出最后一级", "--scene floor --size 480x240 --mode 4 --lod-bias 3", whole, no_clamp)
        + pair("没有回绕", "--scene floor --size 480x240 --mode 4", whole, NO_WRAP), 2))

    texfilter("check --out", SCRATCH / "out", edited(LEVEL), statuses=(1,))
    report = next((SCRATCH / "out").glob("*/report.md")).parent
    save("report", sheet([(kind, load(report / f"mode-8-{kind}.png"))
                          for kind in ("expected", "actual", "difference")]))


def further():
    view = "--scene floor --texture grid --size 1280x720 --yaw 20 --pitch -8 --roll 40 --inspect 500,470"
    scene = "--scene floor --texture grid --size 640x360 --yaw 20 --pitch -8 --roll 40"
    for name in ("ext", "ripmap", "d3d", "feline", "ewa", "footprint", "footprint-gaussian", "blocks", "area", "reference"):
        mode = name.replace("-gaussian", " --pixel-filter gaussian")
        panel = render(f"{view} --mode {mode}").crop((438, 8, 1059, 234))
        crop = enlarged(render(f"{scene} --mode {mode}"), 220, 181, 90, 57, 4)
        save(f"filter-{name}", sheet([(f"{mode}, 4x", crop), ("one pixel's weights", panel)]))
    road = "--scene floor --texture bricks --size 640x360 --fov 12 --pitch -8"
    save("ripmap-diagonal", sheet([
        (f"{mode}, yaw {yaw}", enlarged(render(f"{road} --mode {mode} --yaw {yaw}"), 240, 60, 160, 100, 2))
        for yaw in (0, 45) for mode in ("trilinear", "ripmap", "aniso16")], 3))


LEFT, ABOVE, BELOW = ((-6, -4), "right"), ((0, 6), "center"), ((0, -14), "center")
LOWER_LEFT, LOWER_RIGHT = ((-5, -10), "right"), ((8, -13), "left")
COSTS = {"Time": "time, in multiples of the driver's 16x filter", "Fetches": "fetches for a pixel", "Reads": "texels read for a pixel"}
# For each cost, the labels that cannot stand to the right of their points.
LABELS = {"Time": {"trilinear": LEFT, "driver-aniso16": LOWER_LEFT, "d3d": ABOVE, "ewa": LOWER_RIGHT},
          "Fetches": {"bilinear": LEFT, "trilinear": BELOW, "ext": LEFT, "d3d": LOWER_LEFT, "ripmap": LOWER_RIGHT},
          "Reads": {"bilinear": LEFT, "trilinear": LEFT, "ripmap": BELOW, "ewa": LOWER_RIGHT}}


def plot():
    figure = Figure(figsize=(11, 11.4), layout="constrained")
    grid = figure.subplots(len(COSTS), 2, sharex="row", sharey=True)
    for pair, (cost, label) in zip(grid, COSTS.items()):
        for axes, reference in zip(pair, ("box", "Gaussian")):
            quality = f"PSNR, {reference}"
            for mode, color in (("area", "#d9480f"), ("blocks", "#9c36b5"), ("footprint", "#2b8a3e")):
                curve = {row["--budget"]: (float(row[f"{cost}, {reference}"]), float(row[quality]))
                         for row in table_rows("budgets") if row["Mode"] == mode}
                axes.plot(*zip(*curve.values()), color=color, marker="o", markersize=3.5, label=mode)
                axes.scatter(*curve["1"], color="white", edgecolor=color, linewidth=2, s=55, zorder=3)
            for row in table_rows("modes"):
                name = row["Mode"]
                if name in "nearest bilinear trilinear ripmap ext d3d feline ewa driver-aniso16".split() and row[cost]:
                    point = (float(row[cost]), float(row[quality]))
                    color = "black" if name.startswith("driver") else "#1971c2"
                    axes.scatter(*point, color=color, s=22, zorder=3)
                    offset, side = LABELS[cost].get(name, ((6, -4), "left"))
                    axes.annotate(name, point, xytext=offset, textcoords="offset points", ha=side, fontsize=9, color=color)
            axes.set(xscale="log", xlabel=label, ylabel=f"PSNR against the {reference} reference, dB")
            ticks = [2**n for n in (range(-2, 5) if cost == "Time" else range(9))]
            axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
            axes.tick_params(labelleft=True)
            axes.minorticks_off()
            axes.grid(alpha=0.25)
            axes.spines[["top", "right"]].set_visible(False)
    grid[0][0].legend(title="By --budget; the ring is 1", frameon=False, loc="upper left")
    figure.savefig(SCRATCH / "plot.png", dpi=100)
    save("quality-cost", load("plot.png"))


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    run_groups(viewer, assignment, window, class_page, slips, further, plot)
