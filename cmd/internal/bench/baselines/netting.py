"""NumPy baseline and reference for netting a year loss table through the treaties of docs/reinsurance.md.

usage: netting.py LOSSES TREATIES YEARS ROUNDS THREADS plain|tuned; prints one JSON object: the net 70-year losses in
yen, and the median seconds from the arrays in memory to those losses.

Amounts are whole yen in 64 bits, so the result is exact. The plain form takes each treaty over the whole table at
once, with no loop over events or years. The tuned form borrows Isewan's design: years are taken in blocks that stay in
the cache, a catastrophe layer sees only the events that reach it, and an aggregate only the years that do.
"""
import csv
import json
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import groupby

import numpy as np

YEARS, ROUNDS, THREADS = map(int, sys.argv[3:6])
TUNED = sys.argv[6] == "tuned"
PERIOD, BLOCK = 70, 12_500 if TUNED else YEARS
ALL = slice(None)


class Treaty:
    def __init__(self, row):
        self.kind, self.priority = row["kind"], int(row["priority"])
        self.share = Fraction(row["share"].rstrip("%")) / 100
        self.scope = Fraction(row["scope_share"].rstrip("%") or 100) / 100
        self.attachment, self.limit = int(row["attachment"] or 0), int(row["limit"] or 0)
        self.restorable = int(row["reinstatements"] or 0) * self.limit
        self.price = Fraction(int(row["premium"] or 0), self.limit or 1)


def part(share, amounts):
    if share == 1:
        return amounts
    product = amounts * share.numerator if share.numerator > 1 else amounts
    return product // share.denominator


def running_totals(year):
    """A function from events' amounts to the total of each one's year, before it and after it."""
    starts = np.flatnonzero(np.diff(year, prepend=-1))
    counts = np.diff(starts, append=len(year))

    def of(amounts):
        after = np.cumsum(amounts)
        after -= np.repeat(after[starts] - amounts[starts], counts)
        return after - amounts, after

    return of


def cede_to_layers(layers, net, year, premiums):
    reaching = np.flatnonzero(net > min(t.attachment for t in layers)) if TUNED else ALL
    seen, totals = net[reaching], running_totals(year[reaching])
    recovered, premium = np.zeros_like(seen), np.zeros_like(seen)
    for t in layers:
        before, after = totals(np.clip(seen - t.attachment, 0, t.limit))
        annual = t.limit + t.restorable
        recovered += part(t.share, np.minimum(after, annual) - np.minimum(before, annual))
        premium += part(t.price, np.minimum(after, t.restorable)) - part(t.price, np.minimum(before, t.restorable))
    net[reaching] -= recovered
    premiums.append((reaching, premium))


def cede_to_aggregate(t, net, year, starts):
    counts = np.diff(starts, append=len(net))
    reaching = np.flatnonzero(np.repeat(np.add.reduceat(net, starts) > t.attachment, counts)) if TUNED else ALL
    before, after = running_totals(year[reaching])(net[reaching])
    net[reaching] -= part(t.share, np.clip(after - t.attachment, 0, t.limit) - np.clip(before - t.attachment, 0, t.limit))


def net_block(first):
    low, high = np.searchsorted(years, [first, first + BLOCK])
    net, year, premiums = losses[low:high].copy(), years[low:high], []
    starts = np.concatenate(([0], np.flatnonzero(year[1:] != year[:-1]) + 1))
    for peers in ranks:
        if peers[0].kind == "cat_xl":
            cede_to_layers(peers, net, year, premiums)
            continue
        (t,) = peers
        if t.kind == "aggregate_xl":
            cede_to_aggregate(t, net, year, starts)
        else:
            net -= part(t.share, part(t.scope, net))
    for events, premium in premiums:
        net[events] += premium
    return np.maximum.reduceat(net, starts), np.add.reduceat(net, starts)


def at_period(blocks):
    """The loss at the period, which is linear in return period between two ranks."""
    annual, rank = np.concatenate(blocks), -(-YEARS // PERIOD)
    place = len(annual) - rank
    annual.partition(place)
    at_rank, above = int(annual[place]), int(annual[place + 1 :].min())
    return at_rank + (above - at_rank) * (PERIOD * rank - YEARS) * (rank - 1) // YEARS


years, losses = np.ascontiguousarray(np.loadtxt(sys.argv[1], np.int64, delimiter=",", skiprows=1, usecols=(0, 2)).T)
with open(sys.argv[2]) as file:
    ranks = [list(peers) for _, peers in groupby(map(Treaty, csv.DictReader(file)), lambda t: t.priority)]
seconds = []
with ThreadPoolExecutor(THREADS) as pool:
    each = pool.map if THREADS > 1 else map
    for _ in range(ROUNDS):
        began = time.perf_counter()
        oep, aep = each(at_period, zip(*each(net_block, range(1, YEARS + 1, BLOCK))))
        seconds.append(time.perf_counter() - began)
print(json.dumps({"oep": oep, "aep": aep, "seconds": statistics.median(seconds)}))
