"""The shapes of particles. The polar radius is 1, so α < 1 is a needle and α > 1 a disc."""

from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from ..physics.shapes import Body
from .checks import ALPHA, KAPPA, Number


@dataclass(frozen=True)
class Shape:
    """A spheroid, possibly cut by planes normal to its axis."""

    # The paper's θ_N: a shape that is its own mirror image needs only half of the polar angles.
    _theta_max: ClassVar[float] = np.pi / 2
    alpha: Number

    def __post_init__(self) -> None:
        object.__setattr__(self, "alpha", ALPHA.check("alpha", self.alpha))

    @property
    def cuts(self) -> tuple[Number, Number, Number]:
        """The heights of the bottom, the top and the field point on the polar axis."""
        return -1.0, 1.0, 0.0

    def _body(self) -> Body:
        return Body(self.alpha, *self.cuts)


@dataclass(frozen=True)
class Spheroid(Shape):
    """A whole spheroid.

    Parameters
    ----------
    alpha : float, array or DataArray
        α, the equatorial radius over the polar radius, from 1e-3 to 1e3.

    Examples
    --------
    >>> Spheroid(alpha=3)
    Spheroid(alpha=3.0)
    """


@dataclass(frozen=True)
class Sphere(Shape):
    """A sphere."""

    alpha: Number = field(default=1.0, init=False, repr=False)


@dataclass(frozen=True)
class Hemispheroid(Shape):
    """Half a spheroid, cut at its equator. Its field point is the centre of the largest inscribed sphere.

    Parameters
    ----------
    alpha : float, array or DataArray
        α, the equatorial radius over the polar radius, from 1e-3 to 1e3.

    Examples
    --------
    >>> bottom, top, field_point = Hemispheroid(alpha=0.6).cuts
    >>> print(bottom, top, round(field_point, 6))
    0.0 1.0 0.48
    """

    _theta_max: ClassVar[float] = np.pi

    @property
    def cuts(self) -> tuple[Number, Number, Number]:
        """The heights of the bottom, the top and the field point on the polar axis."""
        squared = np.minimum(self.alpha**2, 0.5)
        return 0.0, 1.0, np.sqrt(squared * (1 - squared))


@dataclass(frozen=True)
class DoublyTruncatedSpheroid(Shape):
    """A spheroid cut at the heights −κ and κ.

    Parameters
    ----------
    alpha : float, array or DataArray
        α, the equatorial radius over the polar radius of the uncut spheroid, from 1e-3 to 1e3.
    kappa : float, array or DataArray
        κ, the half-thickness over the polar radius, from 1e-4 to 1. At 1 nothing is cut off.

    Examples
    --------
    >>> DoublyTruncatedSpheroid(alpha=3, kappa=0.1).cuts
    (-0.1, 0.1, 0.0)
    """

    kappa: Number

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "kappa", KAPPA.check("kappa", self.kappa))

    @property
    def cuts(self) -> tuple[Number, Number, Number]:
        """The heights of the bottom, the top and the field point on the polar axis."""
        return -self.kappa, self.kappa, 0.0


def check_shape(shape: object) -> None:
    if not isinstance(shape, Shape):
        raise TypeError(
            "shape must be Sphere(), Spheroid(alpha), Hemispheroid(alpha) or "
            f"DoublyTruncatedSpheroid(alpha, kappa); got {shape!r}"
        )
