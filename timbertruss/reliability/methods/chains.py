"""Adaptive conditional sampling (Papaioannou, Betz, Zwirglmaier and Straub 2015), all chains as one batch."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from timbertruss.base.arrays import Floats, Ints

ACCEPTANCE = 0.44
FIRST_STEP = 0.6
_GROUP = 20
Limit = Callable[[Floats], tuple[Floats, Ints | None]]


@dataclass(frozen=True, eq=False)
class Population:
    """Samples as the columns of u. `parent` is the sample of the level before from which each descends."""

    u: Floats
    g: Floats
    label: Ints | None
    parent: Ints


def balanced_noise(random: np.random.Generator, dimension: int, count: int) -> Floats:
    """Standard normal columns that add up to zero in groups of neighbours.

    Each chain alone moves as it would with independent noise, so nothing is biased, but where one happens
    to move towards failure its neighbours do not (antithetic coupling; Frigessi, Gasemyr and Rue 2000).
    """
    noise = random.standard_normal((dimension, count))
    if count >= _GROUP:
        starts = np.arange(count // _GROUP) * _GROUP
        sizes = np.diff(starts, append=count)
        noise -= np.repeat(np.add.reduceat(noise, starts, axis=1) / sizes, sizes, axis=1)
        noise *= np.repeat(np.sqrt(sizes / (sizes - 1)), sizes)
    return noise


def advance(
    limit: Limit,
    before: Population,
    threshold: float,
    samples: int,
    step: float,
    random: np.random.Generator,
) -> tuple[Population, float, float]:
    """New samples of g <= threshold, by a chain from each old one there; the acceptance; the next step."""
    seeds = random.permutation(np.flatnonzero(before.g <= threshold))[:samples]
    u, g = before.u.take(seeds, axis=1), before.g[seeds]
    label = None if before.label is None else before.label[seeds]
    after = Population(
        np.empty((len(u), samples)),
        np.empty(samples),
        None if label is None else np.empty(samples, label.dtype),
        np.resize(seeds, samples),
    )
    # Among hundreds of variables most departures from 1 are noise, and to follow them would bias the chains.
    spread = u.std(axis=1, keepdims=True) if len(seeds) >= 50 else np.ones((len(u), 1))
    spread = np.where(spread < 0.7, np.maximum(spread, 0.05), 1.0)
    accepted = 0
    for number, start in enumerate(range(0, samples, len(seeds)), 1):
        n = min(len(seeds), samples - start)
        sigma = np.minimum(step * spread, 1.0)
        candidate = balanced_noise(random, len(u), n).take(g[:n].argsort(kind="stable").argsort(), axis=1)
        candidate *= sigma
        candidate += np.sqrt(1 - sigma**2) * u[:, :n]
        g_new, label_new = limit(candidate)
        inside = g_new <= threshold
        u, g = np.where(inside, candidate, u[:, :n]), np.where(inside, g_new, g[:n])
        after.u[:, start : start + n], after.g[start : start + n] = u, g
        if label is not None and label_new is not None and after.label is not None:
            after.label[start : start + n] = label = np.where(inside, label_new, label[:n])
        accepted += int(inside.sum())
        step = min(step * np.exp((inside.mean() - ACCEPTANCE) / np.sqrt(number)), 1 / spread.min())
    return after, accepted / samples, step
