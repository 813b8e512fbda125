"""Panels on the outline of a truncated spheroid, and the double-layer potential that they make.

A point is ρ + iz, measured from the sharp edge, so that points very near the edge stay distinct.
"""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy
from numpy.polynomial.legendre import leggauss, legvander

from .arrays import Array

PAIRS = 800  # of a target and a piece at a time, which keeps the work in the processor's cache
NEGLIGIBLE = 1e-20  # a piece's length over its distance, below which it adds less than rounding does

gauss = cache(leggauss)


@dataclass(frozen=True)
class Mesh:
    """A flat face at z = `face`, and the arc from its edge down to the pole (`face` = 0) or the equator.

    The distance (on the face) or angle (on the arc) from the edge is exp u, and each panel carries a
    polynomial in u: near an edge the potential is a complex power of the distance, and so smooth in u.
    """

    alpha: float
    face: float
    order: int  # nodes on each panel
    panels: Array  # rows of: on the face?, first u, last u

    @property
    def edge(self) -> complex:
        return complex(self.alpha * np.sqrt((1 - self.face) * (1 + self.face)), self.face)

    def locate(self, panel: Array, x: Array) -> tuple[Array, Array]:
        """The point at x in [−1, 1] on a panel, and the outward normal times the length per unit x."""
        on_face, start, stop = self.panels.T[:, panel]
        away = np.exp(start + (stop - start) * (x + 1) / 2)
        rate = away * (stop - start) / 2
        midway, latitude = np.arcsin(self.face) - away / 2, np.arcsin(self.face) - away
        chord = 2 * np.sin(away / 2) * (self.alpha * np.sin(midway) - 1j * np.cos(midway))
        normal = np.cos(latitude) + 1j * self.alpha * np.sin(latitude)
        return np.where(on_face, -away, chord), np.where(on_face, 1j, normal) * rate

    def nodes(self) -> tuple[Array, Array]:
        """The Gauss nodes of all panels, and the normal times the length that each stands for."""
        x, weights = gauss(self.order)
        points, normals = self.locate(np.arange(len(self.panels))[:, None], x)
        return points.ravel(), (normals * weights).ravel()


def graded_mesh(alpha: float, face: float, order: int, parts: int, depth: float) -> Mesh:
    """Cut the face and the arc into equal `parts`, and grade their ends down to the body's finest feature.

    Towards the edge the panels go on, to exp(−depth) times that feature. The rest is left out.
    """
    cosine = np.sqrt((1 - face) * (1 + face))
    radius, span = alpha * cosine, np.arcsin(face) if face else np.pi / 2
    bend = min(alpha, 1 / alpha, span)  # the angle over which the rim of a disc or the tip of a needle turns
    speed = np.hypot(alpha * face, cosine)  # arc length per unit angle at the edge
    feature = min(speed * bend, radius or np.inf)
    depth = depth if radius else min(depth, 12)  # a whole spheroid has a smooth pole in place of the edge
    # Only long waves in u travel far into the edge, so the panels lengthen on the way in.
    wedge = np.exp(-depth * np.linspace(1, 0, int(np.sqrt(depth)), endpoint=False) ** 1.5)

    def graded(finest: float, part: float) -> Array:
        return np.geomspace(finest, part, round(np.log(part / finest)), endpoint=False)  # by factors of e

    def side(on_face: bool, length: float, near: float, far: float) -> list[tuple[bool, float, float]]:
        even = np.linspace(0, length, parts + 1)[1:]
        first = near / parts / 2
        breaks = np.r_[first * wedge, graded(first, even[0]), even, length - graded(far / parts, even[0])]
        return [(on_face, start, stop) for start, stop in pairwise(np.log(np.sort(breaks)))]

    flat = side(True, radius, feature, radius) if radius else []
    return Mesh(alpha, face, order, np.array(side(False, span, feature / speed, bend) + flat))


def ring_kernels(target: Array, source: Array, normal: Array, edge_radius: float) -> Array:
    """n·(y − x)/(4π|y − x|³) integrated round the ring through the source y, against 1 and cos φ."""
    gap = source - target
    rho_target, rho_source = edge_radius + target.real, edge_radius + source.real
    nearest = gap.real**2 + gap.imag**2 + 1e-280  # a source may round onto its target
    farthest = nearest + 4 * rho_target * rho_source
    m, complement = 4 * rho_target * rho_source / farthest, nearest / farthest
    # jₙ is the integral of sin²ⁿψ (1 − m cos²ψ)^(−3/2) over a quarter turn.
    k, e = scipy.special.ellipkm1(complement), scipy.special.ellipe(1 - complement)
    j0, j1, j2 = e / complement, (k - e) / m, (e - complement * (2 * k - e)) / m**2
    small = m < 0.01  # where those differences cancel
    j1[small] = np.pi / 4 * scipy.special.hyp2f1(1.5, 0.5, 2, m[small])
    j2[small] = 3 * np.pi / 16 * scipy.special.hyp2f1(1.5, 0.5, 3, m[small])
    height, lean = (gap * normal.conj()).real, 2 * normal.real * rho_target
    uniform = height * j0 + lean * j1
    cosine = uniform - 2 * (height * j1 + lean * j2)
    scale = rho_source / (np.pi * farthest * np.sqrt(farthest))
    return np.stack([scale * uniform, scale * cosine])


class _Pieces(NamedTuple):
    """Stretches of panels, with a row of Gauss nodes on each. The normals are times the nodes' weights."""

    panel: Array
    x: Array
    points: Array
    normals: Array


def double_layer(mesh: Mesh, targets: Array, shortest: Array) -> Array:
    """Matrices (2, targets, nodes) from nodal values to their potential, for azimuthal orders 0 and 1."""
    pieces, target, piece = _subdivide(mesh, targets, shortest)
    legendre = np.ascontiguousarray(legvander(pieces.x, mesh.order - 1))
    moments = np.empty((len(target), 2, mesh.order))
    for start in range(0, len(target), PAIRS):
        at, of = target[start : start + PAIRS], piece[start : start + PAIRS]
        kernels = ring_kernels(targets[at, None], pieces.points[of], pieces.normals[of], mesh.edge.real)
        np.matmul(kernels.swapaxes(0, 1), legendre[of], out=moments[start : start + PAIRS])
    count = len(mesh.panels)
    by_panel = _sum_rows(moments, target * count + pieces.panel[piece], len(targets) * count)
    to_legendre = np.linalg.inv(legvander(gauss(mesh.order)[0], mesh.order - 1))
    return (by_panel.swapaxes(0, 1) @ to_legendre).reshape(2, len(targets), -1)


def _subdivide(mesh: Mesh, targets: Array, shortest: Array) -> tuple[_Pieces, Array, Array]:
    """The pieces, and the pairs of a target and a piece over which to integrate.

    For each target, every panel is halved until each piece is shorter than its distance from the target,
    or than the target's `shortest`, which stops the halving for a target on the surface.
    """
    count = len(mesh.panels)
    nodes, weights = gauss(mesh.order + 4)
    nodes_and_centre = np.append(nodes, 0)
    panel, centre, half = np.arange(count), np.zeros(count), 1.0  # the pieces of this size
    target, piece = np.divmod(np.arange(len(targets) * count), count)  # the pairs still to settle
    pieces, pairs, earlier = [], [], 0
    while len(target):
        x = centre[:, None] + half * nodes_and_centre
        points, normals = mesh.locate(panel[:, None], x)
        normals = normals[:, :-1] * (half * weights)
        length = abs(normals).sum(axis=1)[piece]
        distance = abs(points[piece, -1] - targets[target])
        split = length > np.maximum(distance, shortest[target])
        is_ready = ~(split | (length < NEGLIGIBLE * distance))
        pieces.append((panel, x[:, :-1], points[:, :-1], normals))
        pairs.append((target[is_ready], earlier + piece[is_ready]))
        earlier += len(panel)

        parents, piece = np.unique(piece[split], return_inverse=True)
        target, piece = np.repeat(target[split], 2), (2 * piece[:, None] + [0, 1]).ravel()
        half /= 2
        panel, centre = np.repeat(panel[parents], 2), (centre[parents, None] + [-half, half]).ravel()
    target, piece = np.hstack(pairs)
    return _Pieces(*map(np.concatenate, zip(*pieces, strict=True))), target, piece


def _sum_rows(values: Array, rows: Array, count: int) -> Array:
    """Add each of `values` into its row of a total that has `count` rows."""
    matrix = scipy.sparse.csc_array((np.ones(len(rows)), rows, np.arange(len(rows) + 1)), (count, len(rows)))
    return (matrix @ values.reshape(len(rows), -1)).reshape(count, *values.shape[1:])
