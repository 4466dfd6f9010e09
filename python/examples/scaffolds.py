"""Orders and orients genome scaffolds against several genetic maps, with the score of ALLMAPS.

A tour scores, on each map, the markers that agree with it in the better direction, ties allowed.
Its fitness is the weighted sum over the maps. One call for each map scores a whole population.

    python python/examples/scaffolds.py
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Callable

import dynlis
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
# For each scaffold, the positions on one map of its markers, in the scaffold's own order.
Map = list[Array]
Score = Callable[[Array, Array], Array]

WEIGHTS = (1, 1, 3)
POPULATION = 100


def scorer(maps: Sequence[Map], weights: Sequence[float]) -> Score:
    """The fitness of each row of `tours`, whose scaffolds are flipped where `flips` says so."""
    ranked = [dynlis.Blocks(markers, "non-decreasing", either_direction=True) for markers in maps]

    def score(tours: Array, flips: Array) -> Array:
        return np.asarray(np.dot(weights, [blocks.lis_lens(tours, flips) for blocks in ranked]))

    return score


def simulate(rng: np.random.Generator, scaffolds: int) -> list[Map]:
    """Noisy maps of one chromosome. The second runs the other way."""
    places, strands = rng.permutation(scaffolds), rng.choice([-1, 1], scaffolds)

    def markers(place: int, strand: int) -> Array:
        along = place + np.sort(rng.random(rng.integers(0, 9)))
        return np.round(4 * along + rng.normal(0, 0.5, len(along)))[::strand]

    return [[sign * markers(*it) for it in zip(places, strands)] for sign in (1, -1, 1)]


def evolve(rng: np.random.Generator, score: Score, scaffolds: int, rounds: int) -> float:
    """Turns a random stretch of each tour around, and keeps the best of parents and children."""
    tours = np.argsort(rng.random((POPULATION, scaffolds)))
    flips = np.zeros(tours.shape, bool)
    fitness, places = score(tours, flips), np.arange(scaffolds)
    for _ in range(rounds):
        first, last = np.sort(rng.integers(0, scaffolds, (2, POPULATION, 1)), axis=0)
        inside = (first <= places) & (places <= last)
        sources = np.where(inside, first + last - places, places)
        new_tours = np.take_along_axis(tours, sources, 1)
        new_flips = np.take_along_axis(flips, sources, 1) ^ inside
        fitness = np.concatenate([score(new_tours, new_flips), fitness])
        best = np.argsort(-fitness, kind="stable")[:POPULATION]
        tours, flips = np.vstack([new_tours, tours])[best], np.vstack([new_flips, flips])[best]
        fitness = fitness[best]
    return float(fitness[0])


def main() -> None:
    rng, scaffolds = np.random.default_rng(1), 40
    maps = simulate(rng, scaffolds)
    score = scorer(maps, WEIGHTS)
    most = sum(weight * sum(map(len, markers)) for markers, weight in zip(maps, WEIGHTS))
    for rounds in 0, 100, 1000:
        print(f"{rounds} rounds: fitness {evolve(rng, score, scaffolds, rounds):.0f} of {most}")


if __name__ == "__main__":
    main()
