#!/usr/bin/env python3
"""Measures the filters and rewrites the tables in docs/benchmarks.md.

    python3 docs/benchmarks.py --main checker a.png b.jpg --other grid c.png

A table stands between two equal HTML comments. Run docs/pictures.py afterwards for the plot.
"""

import argparse
import json
import os
import subprocess
from pathlib import Path
from statistics import mean

ROOT = Path(__file__).resolve().parent.parent
# yaw, pitch, roll: straight, diagonal, rolled
MAIN_CAMERAS = [(0, -15, 0), (35, -15, 0), (20, -15, 40)]
OTHER_CAMERAS = [(90, -8, 0), (-50, -25, 0), (10, -20, -65)]
DRIVER = "driver-aniso16"
GAUSSIAN = "footprint, gaussian"
# mode, reference, baseline, least gain in dB, most time
TARGETS = [
    ("footprint", "box", "aniso16", 12, 0.6),
    (GAUSSIAN, "gaussian", DRIVER, 7, 0.75),
    ("ewa", "gaussian", DRIVER, 11, 3),
    ("aniso16", None, None, None, 0.7),
]


def texfilter(options, *more):
    command = ["cargo", "run", "--quiet", "--release", "--", *options.split(), *more, "--format", "json"]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if run.returncode:
        raise SystemExit(run.stderr)
    return json.loads(run.stdout)


def measure(texture, camera, modes):
    """The figures of each mode in one view."""
    print(texture, camera, flush=True)
    view = "--scene floor --yaw {} --pitch {} --roll {}".format(*camera)

    def rows(command):
        return {row["mode"]: row for row in texfilter(f"{command} {view}", "--texture", texture)["modes"]}

    figures, times = rows(f"compare --size 480x270 {modes}"), rows(f"bench {modes}")
    gaussian = "--pixel-filter gaussian --modes footprint"
    figures[GAUSSIAN] = rows(f"compare --size 480x270 {gaussian}")["footprint"]
    times[GAUSSIAN] = rows(f"bench {gaussian}")["footprint"]
    # Each ratio comes from one run; the driver's time then weighs the views against each other.
    return {mode: {**row, "ratio": times[mode]["ratio"], "driver_ms": times[DRIVER]["median_ms"]}
            for mode, row in figures.items()}


def average(views, mode, figure):
    return mean(view[mode][figure] for view in views)


def time_ratio(views, mode):
    return mean(v[mode]["ratio"] * v[mode]["driver_ms"] for v in views) / average(views, mode, "driver_ms")


def table(header, rows):
    lines = [header, ["---"] + ["--:"] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def gain(views, mode, reference, baseline):
    if not reference:
        return "exact"
    return f"{average(views, mode, f'psnr_{reference}') - average(views, baseline, f'psnr_{reference}'):+.1f} dB"


def modes_table(views):
    columns = [("psnr_box", 1), ("psnr_gaussian", 1), ("ssim_box", 4), ("ssim_gaussian", 4), ("shimmer", 2)]
    rows = [[f"`{mode}`", *(f"{average(views, mode, name):.{digits}f}" for name, digits in columns),
             f"{average(views, mode, 'memory_bytes') / average(views, 'nearest', 'memory_bytes'):.2f}",
             f"{time_ratio(views, mode):.2f}"] for mode in views[0]]
    return table(["Mode", "PSNR, box", "PSNR, Gaussian", "SSIM, box", "SSIM, Gaussian", "Shimmer", "Memory", "Time"], rows)


def targets_table(main, other):
    rows = [[f"`{mode}`", f"+{least} dB on `{baseline}`" if least else "exact",
             gain(main, mode, reference, baseline), gain(other, mode, reference, baseline),
             f"{most}", f"{time_ratio(main, mode):.2f}", f"{time_ratio(other, mode):.2f}"]
            for mode, reference, baseline, least, most in TARGETS]
    return table(["Mode", "Quality wanted", "Main set", "Other set", "Time wanted, at most", "Main set", "Other set"], rows)


def cameras_table(views):
    groups = [views[i::len(MAIN_CAMERAS)] for i in range(len(MAIN_CAMERAS))]
    rows = [[f"`{mode}`", *(f"{time_ratio(group, mode):.2f}" for group in groups)] for mode, *_ in TARGETS]
    rows.append([f"`{DRIVER}`, ms", *(f"{average(group, DRIVER, 'driver_ms'):.0f}" for group in groups)])
    return table(["Time", "Straight", "Diagonal", "Rolled"], rows)


def textures_table(textures, views):
    groups = [views[i:i + len(MAIN_CAMERAS)] for i in range(0, len(views), len(MAIN_CAMERAS))]
    rows = [[f"`{Path(texture).name}`", *(gain(group, *target[:3]) for target in TARGETS[:3])]
            for texture, group in zip(textures, groups)]
    return table(["Gain", *(f"`{target[0]}`" for target in TARGETS[:3])], rows)


def mips_table():
    chains = texfilter("bench --texture bricks --modes 1 --frames 1 --mip-scaling")["mips"][1:]
    rows = [[c["size"], f"{c['chain_ms']:.0f}", f"{c['ns_per_texel']:.1f}", f"{c['chain_bytes'] / 2**20:.0f}",
             f"{c['resize_ms']:.0f}", f"{c['speedup']:.1f}"] for c in chains]
    return table(["Image", "Chain, ms", "ns a texel", "MiB", "`resize`, ms", "Speed-up"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("--main", "--other"):
        parser.add_argument(name, nargs="+", required=True, metavar="TEXTURE",
                            type=lambda text: os.path.abspath(text) if os.path.exists(text) else text)
    args = parser.parse_args()
    few = f"--modes aniso16,{DRIVER},ewa,footprint"
    main_views = [measure(t, camera, "") for t in args.main for camera in MAIN_CAMERAS]
    other_views = [measure(t, camera, few) for t in args.other for camera in OTHER_CAMERAS]
    tables = {
        "modes": modes_table(main_views),
        "targets": targets_table(main_views, other_views),
        "cameras": cameras_table(main_views),
        "textures": textures_table(args.main + args.other, main_views + other_views),
        "mips": mips_table(),
    }
    page = ROOT / "docs" / "benchmarks.md"
    text = page.read_text(encoding="utf-8")
    for name, content in tables.items():
        marker = f"<!-- {name} -->"
        before, _, after = text.split(marker)
        text = f"{before}{marker}\n\n{content}\n\n{marker}{after}"
    page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
