"""Inputs for the tests: every kind of shape and orientation, and Hypothesis strategies."""

import numpy as np
from hypothesis import strategies as st

import hcm_lib as hcm

EPS_A, EPS_B = 6 + 0.5j, 2 + 0.01j
SHAPES = [hcm.Spheroid(3), hcm.Hemispheroid(0.5), hcm.DoublyTruncatedSpheroid(1.5, 0.4)]
ORIENTATIONS = [
    hcm.Aligned(),
    hcm.Isotropic(),
    hcm.InPlane(),
    hcm.Gaussian2D(0.4),
    hcm.Gaussian3D(0.4, theta_max=np.pi / 2),
    hcm.PolarDensity(lambda theta: np.cos(theta) ** 2),
    hcm.PlanarDensity(lambda theta: np.cos(theta) ** 2),
    hcm.MeasuredAngles([0.2, 0.9]),
]
METHODS = {
    "bruggeman": (hcm.bruggeman, {}),
    "paper's tilt": (hcm.bruggeman, {"tilt": "paper"}),
    "mori-tanaka": (hcm.maxwell_garnett, {}),
    "lorentz": (hcm.maxwell_garnett, {"local_field": "lorentz"}),
    "paper's local field": (hcm.maxwell_garnett, {"local_field": "paper"}),
}


def kind(value):
    return type(value).__name__


def estimate(method, particles, host=EPS_B):
    function, options = METHODS[method]
    return function(particles, host, **options).eps.values


def logarithmic(least, most):
    return st.floats(np.log(least), np.log(most)).map(lambda x: float(np.clip(np.exp(x), least, most)))


def shapes(widest=1e3, thinnest=1e-4):
    alpha = logarithmic(1 / widest, widest)
    truncated = st.builds(hcm.DoublyTruncatedSpheroid, alpha, logarithmic(thinnest, 1))
    return st.builds(hcm.Spheroid, alpha) | st.builds(hcm.Hemispheroid, alpha) | truncated


fractions = st.floats(0, 1)
gaussians = st.builds(hcm.Gaussian2D, st.floats(0, 5)) | st.builds(hcm.Gaussian3D, st.floats(0, 5))
dielectrics = st.builds(complex, st.floats(1, 12), st.floats(0, 2))
metals = st.builds(complex, st.floats(-100, -0.1), st.floats(0.01, 10))
