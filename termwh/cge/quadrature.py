"""Points and weights whose sums give means over independent variables, each spread evenly from -1 to 1."""

from itertools import product

import numpy as np

from termwh.cge.database import Array

# How many values each variable takes in a grid of one or two. With three, a grid takes 26 solves and Stroud's rule 6.
_VALUES_IN_A_GRID = {1: 5, 2: 3}


def quadrature(size: int) -> tuple[Array, Array]:
    """The points, one in each row, and their weights. The first point is the centre, whose weight may be 0."""
    return _gauss_legendre(size, _VALUES_IN_A_GRID[size]) if size in _VALUES_IN_A_GRID else _stroud(size)


def _gauss_legendre(size: int, values: int) -> tuple[Array, Array]:
    """Every combination of the values. It is exact for polynomials of degree 2 × values - 1."""
    nodes, weights = np.polynomial.legendre.leggauss(values)
    choices = np.array(list(product(np.argsort(np.abs(nodes), kind="stable"), repeat=size)))
    return nodes[choices], (weights / 2)[choices].prod(axis=1)


def _stroud(size: int) -> tuple[Array, Array]:
    """Stroud's rule of degree 3, with two points for each variable, turned so that all lie within the range."""
    turns = np.arange(1, 2 * size + 1)[:, None]
    angles = np.pi * turns * np.arange(1, size, 2) / size
    columns = [np.sqrt(2 / 3) * np.cos(angles), np.sqrt(2 / 3) * np.sin(angles)]
    if size % 2:
        columns.append((-1.0) ** turns / np.sqrt(3))
    points = np.vstack([np.zeros(size), np.hstack(columns)])
    return points, np.append(0.0, np.full(2 * size, 1 / (2 * size)))
