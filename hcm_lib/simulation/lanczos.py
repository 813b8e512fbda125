"""Lanczos's recursion for the particles' indicator χ, among the uniform field and gradients.

A gradient is held as the charge that makes it, so the product of two is one's charge times the other's
potential. Multiplying by χ gives the charge −∇·χ∇φ, and each step solves Poisson's equation once.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from ..physics.arrays import Array
from .blocks import Workers, split
from .networks import Bonds, Faces, Network
from .poisson import BetweenPlates, Periodic


def recursion(network: Network, dtype: type, threads: int) -> Iterator[tuple[float, float, Array]]:
    """Yield each β² and α after the first α, which is the fraction, and β times their unit potential."""
    shape, periodic = network.shape, isinstance(network, Bonds) or network.periodic
    potential: Array = np.empty(shape, dtype)
    with Workers(threads, potential.size) as workers:
        poisson = (
            Periodic(shape, dtype, workers)
            if periodic
            else BetweenPlates(shape, network.axis, dtype, workers)
        )
        charges = _OnNodes(network, potential) if isinstance(network, Bonds) else _OnFaces(network, potential)
        charge = charges.of_uniform_field()
        previous = np.zeros_like(charge)
        last = 1.0
        while True:
            if periodic and charge.size:
                charge -= charge.mean()  # which rounding would make grow
            poisson.solve(charges.on_nodes(charge), potential)
            # The charge's length is β, and is divided out as the next one is formed.
            sums = workers.each(partial(charges.multiply, charge), charges.blocks)
            square, moment = np.reshape(sums, (-1, 2)).sum(axis=0) / potential.size
            if square <= 1e-30:  # nothing is left
                yield 0, 0.5, potential
                return
            alpha, beta = float(moment / square), float(square**0.5)
            yield float(square), alpha, potential
            factors = 1 / beta, -alpha / beta, -beta / last
            workers.each(partial(_combine, factors, (charges.product, charge, previous)), charges.blocks)
            previous, charge, last = charge, previous, beta


def _combine(factors: tuple[float, ...], vectors: tuple[Array, ...], block: slice) -> None:
    """Replace the last vector by the sum of all, each times its factor."""
    total = vectors[-1][block]
    total *= factors[-1]
    for factor, vector in zip(factors[:-1], vectors[:-1], strict=True):
        total += factor * vector[block]


def _dot(a: Array, b: Array) -> float:
    """NumPy's sum is pairwise. BLAS's would lose digits, and start threads of its own."""
    return float((a * b).sum())


def _differences(values: Array, axis: int, out: Array, backward: bool = False) -> None:
    """Between neighbours along a periodic axis, kept at the first of the two, or at the second if `backward`.

    Both arrays are contiguous. Taken flat, they need neither the copy that `np.roll` makes nor short loops.
    """
    flat, stride = values.reshape(-1), math.prod(values.shape[axis + 1 :])
    places = slice(stride, None) if backward else slice(-stride)
    np.subtract(flat[stride:], flat[:-stride], out=out.reshape(-1)[places])
    # That is wrong only where the axis wraps round.
    planes = values.swapaxes(0, axis)
    np.subtract(planes[0], planes[-1], out=out.swapaxes(0, axis)[0 if backward else -1])


class _OnNodes:
    """The charges of `Bonds`."""

    def __init__(self, network: Bonds, potential: Array) -> None:
        self._network, self._potential = network, potential
        self.product = np.empty_like(potential)
        self.blocks = split(len(potential), potential[0].size)

    def of_uniform_field(self) -> Array:
        flux = self._network.inside[self._network.axis].view(np.int8)
        return (np.roll(flux, 1, self._network.axis) - flux).astype(self._potential.dtype)

    def on_nodes(self, charge: Array) -> Array:
        return charge

    def multiply(self, charge: Array, slab: slice) -> tuple[float, float]:
        """Put χ times the charge in `product`. Return what each of the two gives with the potential."""
        inside, product = self._network.inside, self.product[slab]
        planes = np.arange(slab.start - 1, slab.stop + 1) % len(charge)
        padded = self._potential[planes]
        flux = padded[1:] - padded[:-1]
        flux *= inside[0][planes[:-1]]
        np.subtract(flux[:-1], flux[1:], out=product)
        potential, flux, outflow = padded[1:-1], flux[1:], np.empty_like(product)
        for axis in 1, 2:
            _differences(potential, axis, out=flux)
            flux *= inside[axis][slab]
            _differences(flux, axis, out=outflow, backward=True)
            product -= outflow
        return _dot(potential, charge[slab]), _dot(potential, product)


class _OnFaces:
    """The charges of `Faces`. To all the nodes, a face's charge looks like half of it on each of its two."""

    def __init__(self, network: Faces, potential: Array) -> None:
        self._network, self._potential = network, potential
        self.product = np.empty(len(network.normals), potential.dtype)
        self.blocks = split(len(self.product), 2)

    def of_uniform_field(self) -> Array:
        normals, along = self._network.normals, self._network.axis + 1
        return np.subtract(normals == along, normals == -along, dtype=self._potential.dtype)

    def on_nodes(self, charge: Array) -> Array:
        nodes = self._potential.reshape(-1)
        nodes.fill(0)
        for block in self.blocks:
            half = charge[block] / 2
            np.add.at(nodes, self._network.inner[block], half)
            np.add.at(nodes, self._network.outer[block], half)
        return self._potential

    def multiply(self, charge: Array, block: slice) -> tuple[float, float]:
        """Put χ times the charge in `product`. Return what each of the two gives with the potential."""
        charge, product = charge[block], self.product[block]
        inner = self._potential.take(self._network.inner[block])
        # A half-bond conducts twice as well as a bond. The product is the flux through the inner one.
        np.subtract(self._potential.take(self._network.outer[block]), inner, out=product)
        product += charge / 2
        on_face = inner + product / 2
        return _dot(on_face, charge), _dot(on_face, product)
