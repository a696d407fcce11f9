"""NumPy baseline and reference for the seismic risk curve of docs/seismic.md.

usage: seismic.py make DIR [SITES SCENARIOS SEED]   write exposures, scenarios and one loss function
       seismic.py run DIR [THREADS]                 print the curve's figures as JSON, in yen
The inputs are synthetic.
"""
import csv
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

EARTH_KM, STEP = 6371.0, 32


def write(path, header, rows):
    with open(path, "w", newline="") as f:
        out = csv.writer(f, lineterminator="\n")
        out.writerow(header.split(","))
        out.writerows(rows)


def make(folder, sites=2000, scenarios=20000, seed=7):
    rng = np.random.default_rng(seed)
    place = lambda: (round(rng.uniform(33, 38), 4), round(rng.uniform(135, 142), 4))
    folder.mkdir(parents=True, exist_ok=True)
    write(folder / "exposures.csv", "effective,policy,line,perils,latitude,longitude,sum_insured",
          (("2025-04-01", f"P{i}", "fire", "earthquake", *place(), rng.integers(1, 100) * 10**8) for i in range(sites)))
    magnitudes = rng.uniform(5, 8.3, scenarios).round(2)
    write(folder / "scenarios.csv", "scenario,latitude,longitude,depth,magnitude,rate",
          ((f"S{i}", *place(), round(rng.uniform(5, 60), 1), m, f"{40 / scenarios * 10 ** (4.5 - 0.9 * m):.12f}")
           for i, m in enumerate(magnitudes)))
    points = zip((0, 50, 100, 200, 300, 400, 600, 800, 1200, 2000), (0, 0, 0.002, 0.015, 0.04, 0.08, 0.2, 0.35, 0.6, 0.9))
    write(folder / "loss-functions.csv", "category,motion,loss_ratio", (("*", *p) for p in points))


def columns(path, *names):
    with open(path, newline="") as f:
        rows = list(csv.DictReader(f))
    return [np.array([float(row[name]) for row in rows]) for name in names]


def unit_vectors(latitude, longitude):
    lat, lon = np.radians(latitude), np.radians(longitude)
    return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def run(folder, threads=2):
    *where, value = columns(folder / "exposures.csv", "latitude", "longitude", "sum_insured")
    *origin, depth, magnitude, rate = columns(folder / "scenarios.csv", "latitude", "longitude", "depth", "magnitude", "rate")
    motion, ratio = columns(folder / "loss-functions.csv", "motion", "loss_ratio")
    site, source, loss = unit_vectors(*where), unit_vectors(*origin), np.empty(len(rate))
    base, near = 0.50 * magnitude + 0.0043 * depth + 0.61, 0.0055 * 10 ** (0.5 * magnitude)

    def block(start):
        s = slice(start, start + STEP)
        km = np.arccos(np.einsum("ke,ks->es", source[:, s], site).clip(-1, 1)) * EARTH_KM
        km = np.sqrt(km * km + depth[s, None] ** 2)
        pga = np.exp((base[s, None] - 0.003 * km) * np.log(10)) / (km + near[s, None])
        loss[s] = np.einsum("es,s->e", np.interp(pga, motion, ratio), value)

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(block, range(0, len(rate), STEP)))
    order = np.argsort(-loss)
    exceedance = -np.expm1(-np.cumsum(rate[order]))
    oep = {t: round(loss[order][np.searchsorted(exceedance, 1 / t)]) for t in (10, 70, 100, 200, 500)}
    print(json.dumps({"mean": round(float((loss * rate).sum())), "oep": oep}))


{"make": make, "run": run}[sys.argv[1]](Path(sys.argv[2]), *map(int, sys.argv[3:]))
