"""The claims can fail, and drift is noticed."""

import shutil

import numpy as np
import pytest
import xarray as xr

import hcm_lib as hcm
from hcm_lib.paper.check import check
from hcm_lib.paper.claims import CLAIMS
from hcm_lib.paper.criteria import EQUAL, SLIGHTLY

from .conftest import ROOT, run_cells

RECORD = ROOT / "book" / "recorded.json"


def with_eps(data, eps):
    return data.assign(eps=eps, gamma=eps.sel(component="z", drop=True) / eps.sel(component="x", drop=True))


def reversed_along(dim):
    return lambda data: data.isel({dim: slice(None, None, -1)}).assign_coords({dim: data[dim]})


def scaled(dim, label, factor):
    return lambda data: with_eps(data, data.eps * xr.where(data[dim] == label, factor, 1))


def isotropic(data):
    return with_eps(data, data.eps.sel(component="x", drop=True).broadcast_like(data.eps))


def rolled_shapes(data):
    return data.roll(particle=1)


# For each claim, a change to its datasets after which the statement is plainly false.
DOCTORED = {
    "biaxial_in_2d": isotropic,
    "uniaxial_when_aligned": scaled("component", "y", 1.1),
    "uniaxial_when_spread": reversed_along("sigma"),
    "eps_y_constant": scaled("sigma", 1, 1.1),
    "eps_x_falls_eps_z_rises": reversed_along("sigma"),
    "maxwell_garnett_smaller": reversed_along("formalism"),
    "largest_gap_at_limit": reversed_along("fraction"),
    "agree_when_dilute": scaled("formalism", "bruggeman", 1.1),
    "sixty_subsets_suffice": lambda data: data.assign(delta=1000 * data.delta),
    "similar_plots": lambda data: data.where(data.formalism == "bruggeman", reversed_along("sigma")(data)),
    "uniaxial_in_3d": scaled("component", "y", 1.01),
    "isotropic_beyond_1": reversed_along("sigma"),
    "greatest_when_aligned": reversed_along("sigma"),
    "steady_with_sigma": reversed_along("sigma"),
    "falls_with_alpha": reversed_along("alpha"),
    "truncated_far_ahead": rolled_shapes,
    "hemispheroids_like_spheroids": rolled_shapes,
    "isotropic_when_pure": scaled("component", "z", 1.1),
    "peak_near_0_3": lambda data: data.assign(gamma=1 / data.gamma),
    "spheroids_ahead": rolled_shapes,
    "hemispheroids_just_ahead": reversed_along("particle"),
    "truncated_just_ahead": rolled_shapes,
    "isotropic_beyond_3": reversed_along("sigma"),
    "sign_follows_alpha": reversed_along("alpha"),
    "half_range_ahead": reversed_along("theta_max"),
    "rises_with_kappa": reversed_along("kappa"),
    "crosses_with_kappa": reversed_along("kappa"),
    "isotropic_for_spheres": reversed_along("kappa"),
    "maxwell_garnett_rather_higher": reversed_along("formalism"),
    "maxwell_garnett_a_little_higher": reversed_along("formalism"),
    "lead_greatest_when_aligned": reversed_along("sigma"),
    "broad_agreement": scaled("formalism", "bruggeman", 1.1),
}


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.name)
def test_doctored_data_flips_the_verdict(claim, datasets):
    assert claim.judge(datasets)[1] in ("holds", "holds loosely")
    doctored = {name: DOCTORED[claim.name](datasets[name]) for name in claim.figures}
    assert claim.judge(doctored)[1] == "does not hold"


def test_the_worst_value_decides():
    assert [EQUAL.verdict(0, worst) for worst in (0.01, 0.02, 0.06)] == [
        "holds",
        "holds loosely",
        "does not hold",
    ]
    assert (SLIGHTLY.verdict(1.1, 3), SLIGHTLY.verdict(0.9, 1.1)) == ("holds loosely", "does not hold")


@pytest.fixture
def folder(figures_dir, tmp_path):
    return shutil.copytree(figures_dir, tmp_path / "figures")


def alter(folder, name, change):
    hcm.save(change(hcm.load(folder / f"{name}.nc")), folder / f"{name}.nc")


def one_point(factor):
    def change(data):
        data.eps.values.flat[1234] *= factor
        return data

    return change


def test_the_figures_match_the_record(figures_dir, capsys):
    assert check(figures_dir, RECORD), capsys.readouterr().out
    assert capsys.readouterr().out.count("\nholds") == len(CLAIMS)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("fig05", lambda data: data.assign(eps=data.eps * (1 + 2e-7)), "fig05: Re eps moved by 2.0e-07"),
        ("fig04", lambda data: data.assign(eps=data.eps + 1e-6j * data.eps.imag), "Im eps moved by 1.0e-06"),
        ("fig03", lambda data: data.assign(g2=data.g2 * 1.001), "fig03: g2 moved by 1.0e-03"),
        ("fig06", one_point(1.1), "fig06: Re eps moved by"),
        ("fig07", one_point(np.nan), "fig07: Re eps was '12 numbers' and is 'not finite'"),
        ("fig09", lambda data: data.drop_vars("gamma"), "fig09: Re gamma was '12 numbers' and is 'absent'"),
        ("fig08", lambda data: data.isel(sigma=slice(1, None)), "fig08: grid was"),
        ("fig08", lambda data: data.assign_coords(sigma=data.sigma * 1.01), "fig08: sigma moved by 1.0e-02"),
        ("fig04", lambda data: data.assign(delta=data.delta + 1), "was 'holds' and is 'does not hold'"),
    ],
)
def test_drift_is_named_and_sized(folder, capsys, name, change, message):
    alter(folder, name, change)
    assert not check(folder, RECORD)
    assert message in capsys.readouterr().out


def test_rounding_and_the_order_of_dimensions_are_not_drift(folder):
    alter(folder, "fig05", lambda data: data.assign(eps=data.eps * (1 + 5e-8)).transpose())
    assert check(folder, RECORD)


def test_recording_accepts_a_change_but_never_nan(folder, tmp_path):
    record = tmp_path / "recorded.json"
    with pytest.raises(ValueError, match="hcm check --record"):
        check(folder, record)
    alter(folder, "fig05", lambda data: data.assign(eps=data.eps * 1.001))
    assert check(folder, record, record=True)
    assert check(folder, record)
    before = record.read_text()
    alter(folder, "fig05", one_point(np.nan))
    with pytest.raises(ValueError, match=r"nothing was recorded.*fig05"):
        check(folder, record, record=True)
    assert record.read_text() == before


def test_unfit_datasets_are_refused_in_one_line(folder):
    def refusal():
        with pytest.raises(ValueError, match="hcm build") as caught:
            check(folder, RECORD)
        assert "\n" not in str(caught.value)
        return str(caught.value)

    hcm.save(run_cells("fig04", eps_a=10)["dataset"], folder / "fig04.nc")
    assert "fig04.nc was made with eps_a = 10.0+0.0i" in refusal()
    (folder / "fig03.nc").write_bytes((folder / "fig03.nc").read_bytes()[:1000])
    assert "fig03.nc is damaged" in refusal()
    (folder / "fig02.nc").unlink()
    assert "fig02.nc is missing" in refusal()
