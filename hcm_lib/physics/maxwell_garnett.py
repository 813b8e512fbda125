"""Maxwell Garnett's estimate. The host is isotropic, so orientations enter through ⟨dd⟩ alone, exactly."""

import numpy as np

from . import surface_charge
from .arrays import Array
from .fields import Population, aligned_field
from .orientations import mean_square_axis
from .shapes import Body


def particle_field(body: Body, eps: Array, host: Array, model: str) -> Array:
    """P across and along the axis of one particle; NaN where the exact model did not converge."""
    if model == "paper":
        return aligned_field(body, eps, host[None])
    arguments = np.broadcast_arrays(body.alpha, body.bottom, body.top, eps / host)
    field, converged = surface_charge.mean_field(*arguments)
    return np.where(converged, field, np.nan)


def estimate(
    populations: tuple[Population, ...], host: Array, local_field: str, model: str, subsets: tuple[int, ...]
) -> Array:
    """ε_x, ε_y and ε_z. `subsets` counts each population's subsets, for the paper's local field."""
    polarization, mean_field = np.zeros((3, 1)), 1 - sum(population.fraction for population in populations)
    for (eps, fraction, body, axes), count in zip(populations, subsets, strict=True):
        field = particle_field(body, eps, host, model)
        if local_field == "paper":
            field = field / (1 - fraction / count * (eps - host) * field / (3 * host))
        field = fraction * (field[0] + (field[1] - field[0]) * mean_square_axis(axes))
        if not fraction.all():  # absent particles count for nothing, even where they have no answer
            field = np.where(fraction > 0, field, 0)
        polarization, mean_field = polarization + (eps - host) * field, mean_field + field
    if local_field == "lorentz":
        return host + polarization / (1 - polarization / (3 * host))
    return host + (polarization if local_field == "paper" else polarization / mean_field)
