"""The paper's algorithm in batched NumPy: 60 × 8 subsets of 3×3 dyadics, and Jacobi's iteration to 1e-10."""

import numpy as np

IDENTITY = np.eye(3)
GRID = np.linspace(0, np.pi / 2, 2001)
LEVELS = (np.arange(60) + 0.5) / 60
AZIMUTHS = (np.arange(8) + 0.5) * np.pi / 4


def transverse_factor(alpha, gamma):
    """The spheroid's L_t, the cheapest of the three shapes'."""
    g = alpha**2 * gamma + 0j
    if abs(g - 1) < 1e-6:
        return 1 / (3 * gamma)
    root = np.sqrt(g - 1)
    return (g * np.arctan(root) / root - 1) / (2 * gamma * (g - 1))


def bruggeman(eps_a, eps_b, fraction, alpha, sigma):
    density = np.exp(-(GRID**2) / (2 * sigma**2)) * np.sin(GRID)
    cumulative = np.append(0, np.cumsum(density[1:] + density[:-1]))
    theta, phi = np.meshgrid(np.interp(LEVELS * cumulative[-1], cumulative, GRID), AZIMUTHS)
    axes = np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1).reshape(
        -1, 3
    )
    dyads = axes[:, :, None] * axes[:, None, :]

    def mean_field(eps, alpha, dyads, medium):
        gamma = medium[2, 2] / medium[0, 0]
        lt = transverse_factor(alpha, gamma)
        shape = lt * IDENTITY + (1 / gamma - 3 * lt) * dyads
        contrast = gamma * np.linalg.inv(medium) @ (eps * IDENTITY - medium)
        return np.linalg.inv(IDENTITY + shape @ contrast).mean(axis=0)

    medium = (fraction * eps_a + (1 - fraction) * eps_b) * IDENTITY
    for _ in range(200):
        a = fraction * mean_field(eps_a, alpha, dyads, medium)
        b = (1 - fraction) * mean_field(eps_b, 1, np.diag([0, 0, 1])[None], medium)
        previous, medium = medium, (eps_a * a + eps_b * b) @ np.linalg.inv(a + b)
        if abs(medium - previous).max() < 1e-10 * abs(medium).max():
            return medium.diagonal()
    raise RuntimeError("Jacobi's iteration did not converge")
