"""Points and weights whose sums give means over independent variables, each spread evenly from -1 to 1."""

from itertools import product

import numpy as np

from termwh.cge.database import Array

_MOST_IN_A_GRID = 2  # variables; a grid of three would take 26 solves where Stroud's rule takes 6


def quadrature(size: int) -> tuple[Array, Array]:
    """The points, one in each row, and their weights. The first point is the centre, whose weight may be 0."""
    return _gauss_legendre(size) if size <= _MOST_IN_A_GRID else _stroud(size)


def _gauss_legendre(size: int) -> tuple[Array, Array]:
    """Three values of each variable, in every combination. It is exact for polynomials of degree 5."""
    nodes, weights = np.sqrt(3 / 5) * np.array([0.0, -1.0, 1.0]), np.array([8, 5, 5]) / 18
    choices = np.array(list(product(range(3), repeat=size)))
    return nodes[choices], weights[choices].prod(axis=1)


def _stroud(size: int) -> tuple[Array, Array]:
    """Stroud's rule of degree 3, with two points for each variable, turned so that all lie within the range."""
    turns = np.arange(1, 2 * size + 1)[:, None]
    angles = np.pi * turns * np.arange(1, size, 2) / size
    columns = [np.sqrt(2 / 3) * np.cos(angles), np.sqrt(2 / 3) * np.sin(angles)]
    if size % 2:
        columns.append((-1.0) ** turns / np.sqrt(3))
    points = np.vstack([np.zeros(size), np.hstack(columns)])
    return points, np.append(0.0, np.full(2 * size, 1 / (2 * size)))
