"""Any distribution of axes, and any mixture of populations."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import hcm_lib as hcm
import oracles
from hcm_lib.physics.numerics.quadrature import upper_limit
from strategies import EPS_A, EPS_B, METHODS, ORIENTATIONS, SHAPES, dielectrics, estimate, kind, metals

each_method = pytest.mark.parametrize("method", METHODS)
RODS = hcm.Spheroid(0.2)


def mixed(method, orientation, shape=RODS):
    return estimate(method, hcm.Particles(EPS_A, 0.3, shape, orientation))


def mean_square_axis(orientation):
    """⟨dd⟩, read off the Lorentz formula."""
    excess = mixed("lorentz", orientation) - EPS_B
    across, _, along = hcm.polarizability(RODS, EPS_A, EPS_B).values
    return (excess / (1 + excess / (3 * EPS_B)) / 0.3 - across) / (along - across)


@each_method
@pytest.mark.parametrize("sigma", [1e-4, 0.03, 0.8])
def test_a_gaussian_given_as_a_density_is_the_gaussian(method, sigma):
    def bell(theta):
        return 1e-7 * np.exp(-0.5 * (theta / sigma) ** 2)

    for density, gaussian in (hcm.PolarDensity, hcm.Gaussian3D), (hcm.PlanarDensity, hcm.Gaussian2D):
        assert_allclose(
            mixed(method, density(bell), SHAPES[1]), mixed(method, gaussian(sigma), SHAPES[1]), 1e-9
        )


@pytest.mark.parametrize(
    ("orientation", "expected"),
    [
        (hcm.InPlane(), [1 / 2, 1 / 2, 0]),
        (hcm.PolarDensity(lambda theta: 1), [1 / 3, 1 / 3, 1 / 3]),
        (hcm.PolarDensity(lambda theta: math.cos(theta) ** 2), [1 / 5, 1 / 5, 3 / 5]),
        (hcm.PolarDensity(lambda theta: 1 if theta < math.pi / 3 else 0), [5 / 24, 5 / 24, 7 / 12]),
        (hcm.PolarDensity(lambda theta: 1 / np.sin(theta)), [1 / 4, 1 / 4, 1 / 2]),
        (hcm.PlanarDensity(lambda theta: np.cos(theta) ** 2), [1 / 4, 0, 3 / 4]),
        (hcm.PlanarDensity(lambda theta: abs(theta) < np.pi / 4), [1 / 2 - 1 / np.pi, 0, 1 / 2 + 1 / np.pi]),
        (hcm.MeasuredAngles([0, np.pi / 2, np.pi], [1, 4, 3]), [1 / 4, 1 / 4, 1 / 2]),
    ],
)
def test_moments_that_are_known_in_closed_form(orientation, expected):
    assert_allclose(mean_square_axis(orientation), expected, rtol=0, atol=1e-10)


@pytest.mark.parametrize("sigma", [0.1, 0.5, 4])
def test_subsets_have_equal_probability(sigma):
    for theta_max in np.pi / 2, np.pi:
        expected = [theta for theta, _ in oracles.subset_directions(sigma, 7, 1, theta_max)]
        assert_allclose(hcm.Gaussian3D(sigma, theta_max).subset_angles(7), expected, rtol=1e-10)
    expected = [theta for theta, _ in oracles.subset_directions(sigma, 8)]
    assert_allclose(hcm.Gaussian2D(sigma).subset_angles(8), expected, rtol=1e-10)


@pytest.mark.parametrize("count", [1, 7, 4000])
@pytest.mark.parametrize(
    ("pdf", "quantile"),
    [
        (lambda theta: 1, lambda level: 2 * np.arcsin(np.sqrt(level))),
        (lambda theta: theta**-0.5 / np.sin(theta), lambda level: np.pi * level**2),
        (lambda theta: theta**30 / np.sin(theta), lambda level: np.pi * level ** (1 / 31)),
        (
            lambda theta: ((theta < 0.3) | (abs(theta - 2) < 0.35)) / np.sin(theta),
            lambda level: level + 1.35 * (level > 0.3),
        ),
    ],
    ids=["uniform", "singular", "steep", "with a gap"],
)
def test_subsets_of_any_density_lie_at_its_quantiles(pdf, quantile, count):
    levels = (np.arange(count) + 0.5) / count
    angles = hcm.PolarDensity(pdf)._table.subset_angles(count)
    assert_allclose(angles, quantile(levels), rtol=1e-8)


def test_a_quantile_is_found_where_newtons_method_alone_would_fail():
    """The density vanishes at the first guess, which is the middle."""
    mass = np.array([0.5, 1 / 3]) / 12
    found = upper_limit(lambda t: (t - 0.5) ** 2 * (1 + 6 * (t - 0.5) ** 3), mass, np.zeros(1), np.ones(1))
    shifted = found - 0.5
    assert_allclose(shifted**3 / 3 + shifted**6 + 1 / 24 - 1 / 64, mass, rtol=1e-12)


@pytest.mark.parametrize("method", ["bruggeman", "paper's tilt", "mori-tanaka"])
@pytest.mark.parametrize("shape", SHAPES, ids=kind)
def test_measured_angles_are_one_population_for_each_angle(method, shape):
    theta, weights = np.random.default_rng(0).uniform(0, np.pi, (2, 30))
    shares = 0.3 * weights / weights.sum()
    each = [hcm.Particles(EPS_A, f, shape, hcm.MeasuredAngles(t)) for f, t in zip(shares, theta, strict=True)]
    assert_allclose(mixed(method, hcm.MeasuredAngles(theta, weights), shape), estimate(method, each), 1e-9)


@pytest.mark.parametrize("shape", SHAPES, ids=kind)
def test_a_film_is_the_uniform_planar_distribution_turned(shape):
    x, y, z = mixed("bruggeman", hcm.Gaussian2D(np.inf), shape)
    assert_allclose(mixed("bruggeman", hcm.InPlane(), shape), [x, z, y], rtol=1e-9)


populations = st.builds(
    hcm.Particles,
    dielectrics | metals.map(lambda eps: eps + 3j),
    st.floats(0.01, 0.2),
    st.sampled_from([hcm.Sphere(), *SHAPES]),
    st.sampled_from(ORIENTATIONS),
)


@pytest.mark.filterwarnings("ignore:.*gain")
@given(st.sampled_from(list(METHODS)), st.lists(populations, min_size=2, max_size=3))
def test_order_and_splitting_change_nothing(method, mixture):
    whole, first = estimate(method, mixture), mixture[0]
    assert np.isfinite(whole).all()
    assert_allclose(estimate(method, mixture[::-1]), whole, rtol=1e-8)
    half = hcm.Particles(first.eps, first.fraction / 2, first.shape, first.orientation)
    if method != "paper's local field":
        assert_allclose(estimate(method, [half, *mixture[1:], half]), whole, rtol=1e-8)


def test_splitting_doubles_the_subsets_of_the_papers_local_field():
    def local(particles, subsets):
        return hcm.maxwell_garnett(particles, EPS_B, local_field="paper", subsets=subsets).eps

    halves = local([hcm.Particles(EPS_A, 0.15, RODS)] * 2, 1)
    assert_allclose(halves, local(hcm.Particles(EPS_A, 0.3, RODS), 2), rtol=1e-13)


def test_a_host_is_one_more_population_of_spheres():
    rods = hcm.Particles(EPS_A, 0.3, RODS, hcm.Gaussian2D(0.5))
    for sphere in hcm.Sphere(), hcm.Spheroid(1):
        without_host = hcm.bruggeman([rods, hcm.Particles(EPS_B, 0.7, sphere, hcm.Isotropic())])
        assert_allclose(without_host.eps, hcm.bruggeman(rods, EPS_B).eps, rtol=1e-9)


@given(st.lists(dielectrics | metals, min_size=3, max_size=3))
def test_three_kinds_of_sphere_give_the_passive_root_of_the_cubic(eps):
    f, e = [0.2, 0.3, 0.5], np.polynomial.Polynomial([0, 1])
    cubic = sum(f[j] * (eps[j] - e) * (eps[j - 1] + 2 * e) * (eps[j - 2] + 2 * e) for j in range(3))
    result = hcm.bruggeman([hcm.Particles(*pair) for pair in zip(eps, f, strict=True)]).eps.values
    assert_allclose(result, max(cubic.roots(), key=lambda root: root.imag + 1e-6 * root.real), rtol=1e-7)
