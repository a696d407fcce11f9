"""NumPy baseline and reference for the wind and flood simulation of docs/windflood.md.

usage: windflood.py [YEARS] [THREADS]; prints one JSON object, losses in oku yen.
"""
import json
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np

YEARS = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000_000
THREADS = int(sys.argv[2]) if len(sys.argv) > 2 else 2
RATE, THETA, BLOCK = 0.7, 1.895833, 50_000
FIRE = (0.714413, 237.347, 1514, -0.431108, 3746.025)
OTHER = (0.550134, 21.746, 65, -0.322708, 320.967)


def severity(survival, alpha, beta, threshold, xi, sigma):
    above = (beta / threshold) ** alpha
    loss = beta * survival ** (-1 / alpha)
    tail = np.flatnonzero(survival < above)
    loss[tail] = threshold + sigma / xi * ((survival[tail] / above) ** -xi - 1)
    return loss


def simulate(start):
    rng = np.random.default_rng([1, start])
    years = min(BLOCK, YEARS - start)
    n = rng.poisson(RATE * years)
    year, split, a = rng.integers(0, years, n), rng.random(n), 1 / THETA
    radius = rng.standard_exponential(n) + rng.standard_exponential(n) * (rng.random(n) < a)
    loss = severity(-np.expm1(-radius * split**a), *FIRE)
    loss += severity(-np.expm1(-radius * (1 - split) ** a), *OTHER)
    total[start : start + years] = np.bincount(year, loss, years)
    np.maximum.at(largest[start : start + years], year, loss)


def curve(losses):
    ranks = {t: YEARS - -(-YEARS // t) for t in (5, 10, 20, 50, 70, 100, 200, 1000)}
    losses.partition(list(ranks.values()))
    return {t: round(losses[k]) for t, k in ranks.items()}


total, largest = np.empty(YEARS), np.zeros(YEARS)
with ThreadPoolExecutor(THREADS) as pool:
    list(pool.map(simulate, range(0, YEARS, BLOCK)))
print(json.dumps({"mean": round(total.mean()), "sd": round(total.std()), "aep": curve(total), "oep": curve(largest)}))
