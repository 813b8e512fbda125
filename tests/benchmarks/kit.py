"""What each hand-written numerical routine gains over NumPy's or SciPy's, on one thread."""

import numpy as np
import scipy
from run import seconds
from scipy.optimize.elementwise import find_root
from threadpoolctl import threadpool_limits

from hcm_lib.physics.arrays import distinct_columns
from hcm_lib.physics.numerics import carlson, elementary, matrices, quadrature, roots

COUNT = 10_000
RANDOM = np.random.default_rng(0)


def numbers(*shape):
    return RANDOM.uniform(1, 5, shape) + 1j * RANDOM.uniform(0, 1, shape)


def stacked(matrix):
    zero = 0 * matrix.e11
    rows = [[matrix.e11, zero, matrix.e13], [zero, matrix.e22, zero], [matrix.e13, zero, matrix.e33]]
    return np.moveaxis(rows, -1, 0).copy()


def cases():
    """The routine, the library's way, and a call of each."""
    z, x = numbers(COUNT), numbers(3, COUNT)
    yield "sqrt", "np.sqrt", lambda: elementary.sqrt(z), lambda: np.sqrt(z)
    yield "log", "np.log", lambda: elementary.log(z), lambda: np.log(z)
    yield (
        "cyclic_rd",
        "scipy.special.elliprd",
        lambda: carlson.cyclic_rd(x, elementary.sqrt(x)),
        lambda: scipy.special.elliprd(x[carlson.NEXT], x[carlson.PREVIOUS], x),
    )

    a, b = matrices.Mirrored(*numbers(4, COUNT)), matrices.Mirrored(*numbers(4, COUNT))
    full_a, full_b, pairs = stacked(a), stacked(b), numbers(2, 2, COUNT)
    yield (
        "inverse_of_one_plus",
        "np.linalg.inv",
        lambda: matrices.inverse_of_one_plus(a, b),
        lambda: np.linalg.inv(np.eye(3) + full_a @ full_b),
    )
    yield (
        "apply_to_mirrored",
        "np.linalg.eig",
        lambda: matrices.apply_to_mirrored(np.square, a),
        lambda: matrices.apply_to_any(np.square, full_a),
    )
    yield "invert", "np.linalg.inv", lambda: matrices.invert(pairs), lambda: np.linalg.inv(pairs.T)

    nodes, weights = RANDOM.random((2, 48, COUNT))
    yield (
        "chebyshev_moments",
        "chebvander",
        lambda: quadrature.chebyshev_moments(nodes, weights, 12),
        lambda: np.einsum("np,npk->kp", weights, np.polynomial.chebyshev.chebvander(1 - 2 * nodes, 11)),
    )

    def density(theta):
        return np.exp(-(theta**2)) * (1 + (theta > 1))

    edges = np.linspace(0, np.pi, 1025)
    yield (
        "resolving_panels",
        "scipy.integrate.quad_vec",
        lambda: quadrature.resolving_panels(density, np.pi),
        lambda: scipy.integrate.quad_vec(density, 0, np.pi, epsrel=1e-13, points=edges, full_output=True),
    )

    starts = np.linspace(0, 0.9, 60)
    masses = 0.03 * np.exp(-(starts**2))

    def bell(theta):
        return np.exp(-(theta**2))

    def excess(limit, start, mass):
        nodes, weights = quadrature.gauss(quadrature.PANEL_NODES)
        return (limit - start) * (bell(start[:, None] + np.outer(limit - start, nodes)) @ weights) - mass

    yield (
        "upper_limit",
        "scipy.optimize.elementwise.find_root",
        lambda: quadrature.upper_limit(bell, masses, starts, starts + 0.1),
        lambda: find_root(excess, (starts, starts + 0.1), args=(starts, masses), tolerances={"xrtol": 1e-14}),
    )

    def one_at_a_time():
        for target in x[:2, :1000].T:
            scipy.optimize.root(lambda v, t=target: (v.view(complex) ** 2 / t - 1).view(float), [1.5, 0] * 2)

    start = roots.Root.guess(np.full((2, 1000), 1.5 + 0j))
    yield (
        "newton",
        "scipy.optimize.root",
        lambda: roots.newton(lambda v, at: v**2 / x[:2, at] - 1, start, np.arange(1000), 50),
        one_at_a_time,
    )
    table = RANDOM.random((4, 100))[:, RANDOM.integers(100, size=COUNT)]
    yield (
        "distinct_columns",
        "np.unique",
        lambda: distinct_columns(table),
        lambda: np.unique(table, axis=1, return_inverse=True),
    )


if __name__ == "__main__":
    threadpool_limits(1)
    print("\n| ours | in place of | times faster |\n| --- | --- | --- |")
    for name, other, *calls in cases():
        ours, theirs = seconds(*calls, repeat=15)
        print(f"| `{name}` | `{other}` | {theirs / ours:.1f} |")
