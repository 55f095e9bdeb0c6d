#!/usr/bin/env python3
"""Measures the filters and rewrites the tables in the docs: python3 docs/benchmarks.py [GROUP...]

The groups are assignment, filters and headline, and all three are the default. What is generated
stands between two equal HTML comments. Run docs/pictures.py afterwards for the plot.
The rival is the driver's sampler, so run it on a current driver: `source .ci/current-mesa.sh` gives one.
Needs: pip install scikit-image
"""

import json
import re
from functools import cache
from pathlib import Path
from statistics import geometric_mean, mean

import numpy as np

from views import (HELD_OUT, HELD_OUT_CAMERAS, ROOT, SCRATCH, SIZE_OPTION, edited, frame, generated, on_floor, options,
                   run_groups, table_rows, texfilter)

# The modes that follow --pixel-filter and --budget, and their budgets.
BUDGETS = {"footprint": [0.25, 0.35, 0.5, 0.7, 1], "blocks": [0.25, 0.35, 0.5, 0.68, 1, 1.2, 1.5, 2.5, 4],
           "area": [0.25, 0.35, 0.5, 0.7, 1, 1.5, 2.5, 4]}
PIXEL_FILTERS = ["box", "gaussian"]
# The share by which load on the machine moves a ratio of times.
NOISE = 0.1


def rows(command, *more):
    report = json.loads(texfilter(f"{command} --format json", *more))
    return {row["mode"]: row for row in report["modes"]}


def every_mode(command, view):
    print(command, view, flush=True)
    gaussian = rows(f"{command} --pixel-filter gaussian --modes {','.join(BUDGETS)}", *options(view))
    return {**rows(command, *options(view)), **{f"{mode}, gaussian": gaussian[mode] for mode in BUDGETS}}


def cost(mode, pixel_filter, budget):
    """Mean reads and fetches. They depend on the texture's size alone, which is the same for all."""
    command = f"compare {SIZE_OPTION} --samples 16 --modes {mode} --pixel-filter {pixel_filter} --budget {budget}"
    each = [rows(command, *options((HELD_OUT[0][0], camera)))[mode] for camera in HELD_OUT_CAMERAS]
    return [mean(row[figure] for row in each) for figure in ("reads", "fetches")]


@cache
def times_of_every_mode():
    return [every_mode("bench --frames 11", (HELD_OUT[0][0], camera)) for camera in HELD_OUT_CAMERAS]


@cache
def time_ratio(mode, pixel_filter, budget):
    """In multiples of driver-aniso16's time, as the geometric mean over the cameras."""
    if budget == 1:
        # These settings are a row of the table of modes, and are timed only once.
        row = mode if pixel_filter == "box" else f"{mode}, {pixel_filter}"
        return geometric_mean(view[row]["ratio"] for view in times_of_every_mode())
    command = f"bench --frames 7 --modes {mode} --pixel-filter {pixel_filter} --budget {budget}"
    return geometric_mean(rows(command, *options((HELD_OUT[0][0], camera)))[mode]["ratio"] for camera in HELD_OUT_CAMERAS)


@cache
def truth(view, pixel_filter):
    return frame(view, f"--mode reference --pixel-filter {pixel_filter}").astype(float)


@cache
def psnr(mode, pixel_filter, budget):
    """The mean over the views. As `compare` gives it, but with one reference for all budgets."""
    decibels = []
    for view in HELD_OUT:
        error = frame(view, f"--mode {mode} --pixel-filter {pixel_filter} --budget {budget}") - truth(view, pixel_filter)
        decibels.append(10 * np.log10(255**2 / np.mean(error[on_floor(view[1], pixel_filter)] ** 2)))
    return mean(decibels)


def table(header, lines):
    return "\n".join("| " + " | ".join(line) + " |" for line in [header, ["---"] + ["--:"] * (len(header) - 1), *lines])


def average(views, mode, figure):
    values = [view[mode][figure] for view in views]
    return None if None in values else mean(values)


def modes_table(views, times):
    def line(mode):
        counts = [average(views, mode, figure) for figure in ("reads", "fetches")]
        ratios = [view[mode]["ratio"] for view in times]
        columns = [("psnr_box", 1), ("psnr_gaussian", 1), ("ssim_box", 4), ("ssim_gaussian", 4), ("shimmer", 2)]
        return [f"`{mode}`", *(f"{count:.0f}" if count else "" for count in counts),
                *(f"{average(views, mode, c):.{n}f}" for c, n in columns),
                f"{average(views, mode, 'memory_bytes') / average(views, 'nearest', 'memory_bytes'):.2f}",
                f"{geometric_mean(ratios):.2f}", f"{max(ratios):.2f}"]
    header = ["Mode", "Reads", "Fetches", "PSNR, box", "PSNR, Gaussian", "SSIM, box", "SSIM, Gaussian", "Shimmer", "Memory", "Time", "Worst time"]
    return table(header, [line(mode) for mode in views[0]])


def budgets_table():
    lines = []
    for mode, budgets in BUDGETS.items():
        for budget in budgets:
            print(mode, budget, flush=True)
            line = [f"`{mode}`", f"{budget}"]
            for name in PIXEL_FILTERS:
                reads, fetches = cost(mode, name, budget)
                line += [f"{reads:.1f}", f"{fetches:.1f}", f"{time_ratio(mode, name, budget):.2f}", f"{psnr(mode, name, budget):.1f}"]
            lines.append(line)
    columns = [f"{figure}, {name}" for name in ("box", "Gaussian") for figure in ("Reads", "Fetches", "Time", "PSNR")]
    return table(["Mode", "`--budget`", *columns], lines)


def equal_time_table(views, times):
    """For each allowance of time, the mode that comes closest to each reference within it."""
    lines = []
    for allowed in (1, 2, 4):
        line = [f"{allowed}×"]
        for name in PIXEL_FILTERS:
            entries = [(psnr(mode, name, budget), time_ratio(mode, name, budget), f"`{mode} --budget {budget}`")
                       for mode, budgets in BUDGETS.items() for budget in budgets]
            entries += [(average(views, mode, f"psnr_{name}"), geometric_mean(view[mode]["ratio"] for view in times), f"`{mode}`")
                        for mode in views[0] if mode.split(",")[0] not in BUDGETS]
            decibels, _, best = max(entry for entry in entries if entry[1] <= allowed * (1 + NOISE))
            line += [best, f"{decibels - average(views, 'driver-aniso16', f'psnr_{name}'):+.1f}"]
        lines.append(line)
    return table(["Time, against the driver's", "Closest to the box", "dB over the driver", "Closest to the Gaussian", "dB over the driver"], lines)


def mips_table():
    report = json.loads(texfilter("bench --texture bricks --modes 1 --frames 1 --mip-scaling --format json"))
    lines = [[c["size"], f"{c['chain_ms']:.0f}", f"{c['ns_per_texel']:.1f}", f"{c['chain_bytes'] / 2**20:.0f}"]
             for c in report["mips"][1:]]
    return table(["Image", "Chain, ms", "ns a texel", "MiB"], lines)


def assignment_table():
    """Modes 1 to 8 on the default scene, as a student gets them for a write-up."""
    texfilter("compare --modes 1-8 --lang zh --out", SCRATCH / "report")
    return (SCRATCH / "report" / "table.md").read_text(encoding="utf-8").split("<!--")[0].strip()


# Each difference between the course and OpenGL, by the start of the code that switches it.
DIFFERENCES = {"纹素中心": ["vec2 ij = ", "vec2 p = "], "较长的边": ["vec2 scale = "],
               "向上取整": ["float n = "], "探针位置": ["if ("]}


def formulas_table():
    def line(name, *more):
        measured = rows("compare --modes 1-8 --size 640x360", *more)
        return [name, *(f"{row['psnr_box']:.1f}" for row in measured.values())]
    lines = [line("OpenGL 公式")]
    for name, starts in DIFFERENCES.items():
        shader = edited(*((f"{start}formulas == COURSE", f"{start}true") for start in starts))
        lines.append(line(f"只换{name}", "--shaders", shader))
    lines.append(line("四项都换", "--formulas", "course"))
    return table(["公式", *(f"模式 {n}" for n in range(1, 9))], lines)


def machine():
    info = json.loads(texfilter("info --format json"))
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[1]
    return f"{info['renderer']} of {re.search(r'Mesa [0-9.]+', info['gl_version'])[0]}, on {processor}"


def rewrite(page, **tables):
    path = ROOT / "docs" / page
    text = path.read_text(encoding="utf-8")
    for name, content in tables.items():
        marker = f"<!-- {name} -->"
        before, _, after = text.split(marker)
        text = f"{before}{marker}\n\n{content}\n\n{marker}{after}"
    path.write_text(text, encoding="utf-8")


def assignment():
    rewrite("说明文档.md", modes=assignment_table(), formulas=formulas_table())


def filters():
    times = times_of_every_mode()
    rewrite("benchmarks.md", machine=f"Measured with {machine()}.", mips=mips_table(), budgets=budgets_table())
    views = [every_mode(f"compare {SIZE_OPTION}", view) for view in HELD_OUT]
    rewrite("benchmarks.md", modes=modes_table(views, times), rivals=equal_time_table(views, times))


def headline():
    """The README's figures, from the tables in benchmarks.md."""
    modes = {row["Mode"]: row for row in table_rows("modes")}
    rival = table_rows("rivals")[0]["Closest to the box"]
    budgets = {f"{row['Mode']} --budget {row['--budget']}": {**row, "Time": row["Time, box"]} for row in table_rows("budgets")}
    best, driver = {**modes, **budgets}[rival], modes["driver-aniso16"]

    def figures(row):
        return f"{row['PSNR, box']} dB in {float(row['Time']):.1f} times the driver's time"
    gain = float(best["PSNR, box"]) - float(driver["PSNR, box"])
    rewrite("../README.md", headline=(
        f"**In about the time of the driver's own 16x filter, our `{rival}` comes {gain:.1f} dB closer to the true picture:** "
        f"{best['PSNR, box']} dB of PSNR against {driver['PSNR, box']}, in {best['Time']} of its time.\n"
        f"That is on floors seen at a low angle. {generated('machine')}\n\n"
        f"On the same floors the assignment's mode 8 gets {figures(modes['aniso16'])}, "
        f"and `blocks` gets {figures(modes['blocks'])}.\n"
        f"`d3d`, which follows Direct3D's rules for GPUs, gets {modes['d3d']['PSNR, box']} dB where this driver's sampler gets {driver['PSNR, box']}."))


if __name__ == "__main__":
    run_groups(assignment, filters, headline)
