"""The paper's checkable statements, in our words, each as a function of a figure's dataset.

"σ → 0" is read as the smallest σ that the paper plots, 0.1.
"""

from collections.abc import Callable

import numpy as np
import xarray as xr
from xarray import DataArray, Dataset

from hcm_lib.paper import criteria as words
from hcm_lib.paper.parameters import DILUTE_LIMIT

Measure = Callable[[Dataset], DataArray]
CLAIMS: list[words.Claim] = []
BR, MG = {"formalism": "bruggeman"}, {"formalism": "maxwell_garnett"}
DILUTE = {"fraction": slice(0, DILUTE_LIMIT)}


def claim(source: str, figures: list[int], criterion: words.Criterion, quantity: str) -> Callable:
    """Add a measure to `CLAIMS`. Its docstring is the statement, and `quantity` says what it returns."""

    def register(measure: Measure) -> Measure:
        names = tuple(f"fig{number:02}" for number in figures)
        CLAIMS.append(
            words.Claim(measure.__name__, measure.__doc__ or "", source, names, criterion, quantity, measure)
        )
        return measure

    return register


def gap(first: DataArray, second: DataArray) -> DataArray:
    return abs(first / second - 1)


def anisotropy(data: Dataset) -> DataArray:
    return abs(abs(data.gamma) - 1)


def components(data: Dataset) -> list[DataArray]:
    return [data.eps.sel(component=name, drop=True) for name in "xyz"]


def parts(eps: DataArray) -> DataArray:
    return xr.concat([eps.real, eps.imag], "part")


def rise(values: DataArray, dim: str) -> DataArray:
    """The most by which `values` ever climb along `dim`: zero if they only fall."""
    return (values - values.copy(data=np.minimum.accumulate(values.data, values.get_axis_num(dim)))).max()


def plotted(data: Dataset) -> Dataset:
    """The part of a figure that the paper draws for both formalisms."""
    return data.sel(DILUTE) if "fraction" in data.dims else data


def swept(data: Dataset) -> list[str]:
    """The vertical axis of a figure's maps, if it has one."""
    return [dim for dim in ("kappa", "fraction") if dim in data.dims] or ["alpha"] * ("particle" in data.dims)


def aligned(data: Dataset) -> DataArray:
    """Each panel's anisotropy at σ → 0, integrated over its vertical axis so that the grid has no say."""
    return anisotropy(data).isel(sigma=0).integrate(swept(data))


def shape_ratio(data: Dataset, shape: str, *others: str) -> DataArray:
    values = aligned(data.sel(BR))
    return values.sel(particle=shape, drop=True) / values.sel(particle=list(others))


@claim("abstract, §3.5, §5", [4], words.GENERALLY, "share of σ at which all three components differ")
def biaxial_in_2d(data: Dataset) -> DataArray:
    """With a 2D distribution the composite is generally biaxial."""
    x, y, z = components(data)
    return ((gap(x, y) > words.TIE) & (gap(y, z) > words.TIE) & (gap(x, z) > words.TIE)).mean("sigma")


@claim("abstract, §3.5, §5", [4], words.EQUAL, "gap between ε_x and ε_y")
def uniaxial_when_aligned(data: Dataset) -> DataArray:
    """In 2D it turns uniaxial as σ → 0."""
    return gap(*components(data.isel(sigma=0))[:2])


@claim("abstract, §3.5, §5", [4], words.EQUAL, "largest gap between ε_x and ε_z for σ ≥ 3")
def uniaxial_when_spread(data: Dataset) -> DataArray:
    """In 2D it turns uniaxial again once σ passes 3."""
    x, _, z = components(data.sel(sigma=slice(3, None)))
    return gap(x, z).max("sigma")


@claim("§3.5", [4], words.EQUAL, "range of Re ε_y and of Im ε_y")
def eps_y_constant(data: Dataset) -> DataArray:
    """ε_y hardly changes with σ."""
    y = parts(components(data)[1])
    return gap(y.max("sigma"), y.min("sigma"))


@claim("§3.5", [4], words.ORDERED, "largest relative move the other way, in Re or Im")
def eps_x_falls_eps_z_rises(data: Dataset) -> DataArray:
    """As σ grows, ε_x falls and ε_z rises."""
    x, _, z = (parts(eps) / parts(eps).mean("sigma") for eps in components(data))
    return rise(xr.concat([x, -z], "component"), "sigma")


@claim("§3.5", [4], words.ORDERED, "largest relative excess of Maxwell Garnett")
def maxwell_garnett_smaller(data: Dataset) -> DataArray:
    """Maxwell Garnett lies below Bruggeman in Re and Im of every component."""
    return (parts(data.eps.sel(MG)) / parts(data.eps.sel(BR)) - 1).max()


@claim("§3.5", [7], words.ABOUT_0_3, "f_A ≤ 0.3 of the largest gap in ε (spheroids, in 3D)")
def largest_gap_at_limit(data: Dataset) -> DataArray:
    """The two formalisms differ most near f_A = 0.3."""
    eps = plotted(data).eps.sel(particle="spheroid")
    return gap(eps.sel(MG), eps.sel(BR)).max("component").idxmax("fraction")


@claim("§3.5", [7], words.EQUAL, "largest gap in ε for f_A ≤ 0.03 (spheroids, in 3D)")
def agree_when_dilute(data: Dataset) -> DataArray:
    """At far smaller f_A they agree closely."""
    eps = data.eps.sel(particle="spheroid", fraction=slice(0, DILUTE_LIMIT / 10))
    return gap(eps.sel(MG), eps.sel(BR)).max()


@claim("§3.5, §4.5", [4, 8], words.CONVERGED, "largest δ from N = 60 to 61")
def sixty_subsets_suffice(data: Dataset) -> DataArray:
    """N = 60 subsets (by M = 8 in 3D) bring the change δ below 10⁻⁴."""
    return data.delta.max()


@claim("§3.5, §4.5", [4, 5, 6, 7, 9], words.SIMILAR, "correlation of each pair of curves or maps")
def similar_plots(data: Dataset) -> DataArray:
    """The two formalisms give plots of like form."""
    values = abs(plotted(data).gamma) if swept(data) else parts(data.eps)
    # Pooled over components, since ε_y alone is a flat line with no form to compare.
    return xr.corr(values.sel(MG), values.sel(BR), ["sigma", *(swept(data) or ["component"])])


@claim("abstract, §4.5, §5", [5, 6, 7, 9], words.GENERALLY, "share of points with ε_x = ε_y ≠ ε_z")
def uniaxial_in_3d(data: Dataset) -> DataArray:
    """With a 3D distribution the composite is generally uniaxial."""
    x, y, z = components(plotted(data))
    return ((gap(x, y) <= words.TIE) & (gap(x, z) > words.TIE)).mean()


@claim("abstract, §4.5", [5, 6, 7, 9], words.EQUAL, "largest anisotropy for σ ≥ 1")
def isotropic_beyond_1(data: Dataset) -> DataArray:
    """In 3D it is about isotropic once σ reaches 1, whatever α, f_A and κ."""
    values = anisotropy(data.sel(sigma=slice(1, None)))
    dilute = anisotropy(plotted(data).sel(sigma=slice(1, None)))
    return DataArray([values.sel(BR).max(), dilute.sel(MG).max()])


@claim("abstract, §4.5", [5, 6, 7, 8, 9], words.ORDERED, "largest excess over the anisotropy at σ → 0")
def greatest_when_aligned(data: Dataset) -> DataArray:
    """The anisotropy is greatest as σ → 0."""
    values = anisotropy(data.sel(BR))
    return (values - values.isel(sigma=0)).max()


@claim("§5", [5, 6, 7, 8, 9], words.ORDERED, "largest regain of anisotropy as σ grows")
def steady_with_sigma(data: Dataset) -> DataArray:
    """The anisotropy grows steadily as σ shrinks."""
    return rise(anisotropy(data.sel(BR)), "sigma")


@claim("§4.5", [5], words.ORDERED, "largest rise of |γ| with α")
def falls_with_alpha(data: Dataset) -> DataArray:
    """As σ → 0, |γ| is highest for α → 0 and falls with α."""
    return rise(abs(data.gamma.sel(BR).isel(sigma=0)), "alpha")


@claim("§4.5", [5], words.SUBSTANTIALLY, "ratio of mean anisotropies")
def truncated_far_ahead(data: Dataset) -> DataArray:
    """As σ → 0, doubly-truncated spheroids give substantially more anisotropy than the other shapes."""
    return shape_ratio(data, "truncated", "spheroid", "hemispheroid")


@claim("§4.5", [5], words.NEAR, "largest gap in |γ|")
def hemispheroids_like_spheroids(data: Dataset) -> DataArray:
    """Spheroids and hemispheroids differ only modestly in |γ|."""
    values = abs(data.gamma.sel(BR))
    return gap(values.sel(particle="hemispheroid"), values.sel(particle="spheroid")).max()


@claim("§4.5", [6, 7], words.EQUAL, "largest anisotropy at f_A = 0.001 and 0.999")
def isotropic_when_pure(data: Dataset) -> DataArray:
    """The composite turns isotropic as f_A → 0 and f_A → 1."""
    return anisotropy(data.sel(BR).isel(fraction=[0, -1])).max()


@claim("§4.5", [6, 7], words.ABOUT_0_3, "f_A of the maximum or minimum")
def peak_near_0_3(data: Dataset) -> DataArray:
    """As σ → 0, |γ| has a maximum near f_A = 0.3 for α = 0.1, and a minimum there for α = 3."""
    values = abs(data.gamma.sel(BR).isel(sigma=0))
    return values.idxmax("fraction") if data.figure == "fig06" else values.idxmin("fraction")


@claim("§4.5", [6], words.HIGHER, "ratio of mean anisotropies")
def spheroids_ahead(data: Dataset) -> DataArray:
    """For α = 0.1 and σ → 0, spheroids give more anisotropy than the other shapes."""
    return shape_ratio(data, "spheroid", "hemispheroid", "truncated")


@claim("§4.5", [6], words.SLIGHTLY, "ratio of mean anisotropies")
def hemispheroids_just_ahead(data: Dataset) -> DataArray:
    """For α = 0.1 and σ → 0, hemispheroids give slightly more than doubly-truncated spheroids."""
    return shape_ratio(data, "hemispheroid", "truncated")


@claim("§4.5", [7], words.SLIGHTLY, "ratio of mean anisotropies")
def truncated_just_ahead(data: Dataset) -> DataArray:
    """For α = 3 and σ → 0, doubly-truncated spheroids give slightly more than the other shapes."""
    return shape_ratio(data, "truncated", "spheroid", "hemispheroid")


@claim("§4.5, §5", [8], words.EQUAL, "largest anisotropy for σ ≥ 3")
def isotropic_beyond_3(data: Dataset) -> DataArray:
    """Hemispheroids make an isotropic composite once σ passes 3, for either θ_N."""
    return anisotropy(data.sel(BR).sel(sigma=slice(3, None))).max()


@claim("§4.5", [8], words.SIDE, "|γ| − 1 for α = 0.1, and 1 − |γ| for α = 3")
def sign_follows_alpha(data: Dataset) -> DataArray:
    """As σ → 0, |γ| is above 1 for small α and below 1 for large α."""
    return (abs(data.gamma.sel(BR).isel(sigma=0, alpha=[0, -1])) - 1) * DataArray([1, -1], dims="alpha")


@claim("§4.5", [8], words.SUBSTANTIALLY, "ratio of anisotropies")
def half_range_ahead(data: Dataset) -> DataArray:
    """At σ = 1.5, θ_N = π/2 gives substantially more anisotropy than θ_N = π."""
    values = anisotropy(data.sel(BR).sel(sigma=1.5))
    return values.sel(theta_max=np.pi / 2) / values.sel(theta_max=np.pi)


@claim("§4.5", [9], words.ORDERED, "largest fall of |γ| with κ")
def rises_with_kappa(data: Dataset) -> DataArray:
    """As σ → 0, |γ| rises with κ."""
    return rise(-abs(data.gamma.sel(BR).isel(sigma=0)), "kappa")


@claim("§4.5", [9], words.SIDE, "1 − |γ| at the smallest κ, and |γ| − 1 at κ = 1")
def crosses_with_kappa(data: Dataset) -> DataArray:
    """For α = 0.1 and σ → 0, |γ| passes from below 1 to above 1 as κ grows."""
    ends = abs(data.gamma.sel(BR).sel(alpha=0.1).isel(sigma=0, kappa=[0, -1]))
    return (ends - 1) * DataArray([-1, 1], dims="kappa")


@claim("§4.5", [9], words.EQUAL, "largest anisotropy at κ = 1")
def isotropic_for_spheres(data: Dataset) -> DataArray:
    """For α = 1 the composite turns isotropic as κ → 1, whatever σ."""
    return anisotropy(data.sel(BR).sel(alpha=1).isel(kappa=-1)).max()


@claim("§4.5", [5, 6, 7, 8, 9], words.RATHER, "ratio of mean anisotropies, panel by panel")
def maxwell_garnett_rather_higher(data: Dataset) -> DataArray:
    """As σ → 0, Maxwell Garnett gives rather more anisotropy than Bruggeman, for f_A near 0.3."""
    values = aligned(data.sel(fraction=slice(0.25, DILUTE_LIMIT)) if "fraction" in data.dims else data)
    return values.sel(MG) / values.sel(BR)


@claim("abstract, §5", [5, 6, 7, 8, 9], words.SLIGHTLY, "ratio of mean anisotropies, panel by panel")
def maxwell_garnett_a_little_higher(data: Dataset) -> DataArray:
    """Maxwell Garnett's anisotropy is generally only a little above Bruggeman's."""
    values = anisotropy(plotted(data)).integrate(["sigma", *swept(data)])
    return values.sel(MG) / values.sel(BR)


@claim("abstract, §4.5, §5", [5, 6, 7, 8, 9], words.ORDERED, "largest excess over the lead at σ → 0")
def lead_greatest_when_aligned(data: Dataset) -> DataArray:
    """Maxwell Garnett's lead in anisotropy is largest at small σ."""
    values = anisotropy(plotted(data))
    lead = (values.sel(MG) - values.sel(BR)).max(swept(data))
    return (lead - lead.isel(sigma=0)).max()


@claim("abstract, §5", [6, 7], words.MUCH, "share of f_A ≤ 0.3 at which ε and γ agree within 5 % for all σ")
def broad_agreement(data: Dataset) -> DataArray:
    """The two formalisms agree broadly over much of Maxwell Garnett's range of f_A."""
    first, second = plotted(data).sel(MG), plotted(data).sel(BR)
    worst = gap(first.eps, second.eps).max("component").clip(min=gap(first.gamma, second.gamma))
    return (worst.max("sigma") <= words.NEAR.holds[1]).mean("fraction")
