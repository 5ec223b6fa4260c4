"""Putting different models' utilities on one scale, from 0 to 1."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from strategies.models import Floats

Normalization = Literal["ordinal", "average_rank", "linear"]

# Values closer than this, relative to the largest, differ only by floating-point error.
NOISE = 1e-13


def normalize(utilities: Floats, method: Normalization) -> Floats:
    order = utilities.argsort()
    ascending = utilities[order]
    gaps = np.diff(ascending) > NOISE * np.abs(ascending).max(initial=0)
    edges = np.flatnonzero(np.concatenate(([True], gaps, [True])))
    normalized = np.zeros(len(utilities))
    if gaps.any():
        normalized[order] = _levels(ascending, edges, method).repeat(np.diff(edges))
    return normalized


def _levels(ascending: Floats, edges: NDArray[np.intp], method: Normalization) -> Floats:
    """The value of each run of equal utilities; `edges` are the runs' boundaries."""
    if method == "ordinal":
        return np.linspace(0, 1, len(edges) - 1)
    if method == "average_rank":
        return (edges[:-1] + edges[1:] - 1) / (2 * (len(ascending) - 1))
    distinct = ascending[edges[:-1]]
    return np.asarray((distinct - distinct[0]) / (distinct[-1] - distinct[0]))
