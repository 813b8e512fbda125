"""The axes, labels and maps that Figs. 4 to 9 and their supplement share."""

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from hcm_lib.paper.parameters import DILUTE_LIMIT
from hcm_lib.paper.style import WIDTH

Rows = dict[str, tuple[str, str]]
#: Each formalism's row letter and superscript, as in the paper.
ROWS = {"bruggeman": ("a", r"\mathrm{Br}"), "maxwell_garnett": ("b", r"\mathrm{MG}")}
SYMBOLS = {
    "sigma": r"$\sigma$ (rad)",
    "alpha": r"$\alpha$",
    "kappa": r"$\kappa$",
    "fraction": r"$f_\mathcal{A}$",
}
SHAPES = {"spheroid": "spheroids", "hemispheroid": "hemispheroids", "truncated": "doubly truncated"}
# Steps of |γ| away from 1 widen, so that one scale shows both a 1 % effect and a metal's.
_ABOVE = [1.002, 1.005, 1.01, 1.02, 1.05, 1.1, 1.15, 1.2, 1.3, 1.5, 2, 5, 10, 100, 1000]
_BELOW = [0.998, 0.995, 0.99, 0.98, 0.95, 0.9, 0.85, 0.8, 0.7, 0.6, 0.5, 0.2, 0.1, 0.01, 0.001]


def label_axis(ax: Axes, which: str, values: xr.DataArray) -> None:
    """Give the ``"x"`` or ``"y"`` axis the symbol, range and scale of a swept coordinate."""
    low, high = float(values.min()), float(values.max())
    axis = getattr(ax, f"{which}axis")
    if values.name == "fraction":
        low, high = round(low, 2), round(high, 2)
    elif 0 < low <= high / 10:
        ax.set(**{f"{which}scale": "log"})
        axis.set_major_locator(plt.LogLocator(subs=(1, 3) if high / low < 2000 else (1,), numticks=20))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_locator(plt.NullLocator())
    ax.set(**{f"{which}label": SYMBOLS[str(values.name)], f"{which}lim": (low, high)})


def panels(values: xr.DataArray, column: str, labels: Rows = ROWS) -> list[list[tuple[str, xr.DataArray]]]:
    """Split a variable into the paper's rows (a) and (b) of titled panels."""
    rows = []
    for formalism, (letter, _) in labels.items():
        row = values.sel(formalism=formalism)
        if formalism == "maxwell_garnett" and "fraction" in row.dims:
            row = row.sel(fraction=slice(0, DILUTE_LIMIT))
        names = [
            SHAPES[key] if column == "particle" else rf"$\alpha = {key:g}$" for key in row[column].values
        ]
        rows.append([(f"({letter}{i + 1}) {name}", row.isel({column: i})) for i, name in enumerate(names)])
    return rows


def note_failures(figure: Figure, values: ArrayLike) -> None:
    """Explain the holes in a figure, if it has any."""
    if np.isnan(values).any():
        figure.supxlabel("Grey areas and breaks in lines have no converged value.", fontsize=9)


def anisotropy_maps(dataset: xr.Dataset, y: str, column: str, labels: Rows = ROWS) -> Figure:
    """Map |γ| over σ and `y`, with panels for each label of `column`, on one scale centred on 1."""
    # Rounding noise about an exact 1 would otherwise be drawn as contours.
    rows = panels(abs(dataset.gamma).round(10).transpose(..., y, "sigma"), column, labels)
    shown = np.concatenate([panel.values.ravel() for row in rows for _, panel in row])
    exceeded = [((shown < low) | (shown > high)).any() for low, high in zip(_BELOW, _ABOVE, strict=True)]
    steps = max(sum(exceeded) + 1, 4)
    levels = np.array(_BELOW[:steps][::-1] + _ABOVE[:steps])
    norm = BoundaryNorm(levels, 256, extend="both")

    figure, axes = plt.subplots(
        2, len(rows[0]), figsize=(WIDTH, 5.2), sharex=True, sharey="row", squeeze=False
    )
    for row_axes, row, (_, superscript) in zip(axes, rows, labels.values(), strict=True):
        for ax, (title, panel) in zip(row_axes, row, strict=True):
            ax.set(title=title, facecolor="0.6")
            label_axis(ax, "x", panel.sigma)
            label_axis(ax, "y", panel[y])
            ax.label_outer()
            filled = ax.contourf(
                panel.sigma, panel[y], panel, levels, cmap="RdBu_r", norm=norm, extend="both"
            )
            _draw_contours(ax, panel, levels)
        label = rf"$|\gamma^{{{superscript}}}|$"
        figure.colorbar(filled, ax=row_axes, label=label, ticks=levels, format="{x:g}", pad=0.015, aspect=25)
        figure.axes[-1].tick_params(labelsize=7)
    note_failures(figure, shown)
    return figure


def _draw_contours(ax: Axes, panel: xr.DataArray, levels: np.ndarray) -> None:
    """Draw the contours, and label each one where it has the most room, if it has enough."""
    drawn = [level for level in sorted([1, *levels]) if panel.min() < level < panel.max()]
    if not drawn:
        return
    pale = levels[len(levels) // 6 + 1 : -1 - len(levels) // 6]
    lines = ax.contour(
        *(panel[dim] for dim in panel.dims[::-1]),
        panel,
        drawn,
        colors=["black" if pale[0] <= level <= pale[-1] else "white" for level in drawn],
        linestyles=["dashed" if level == 1 else "solid" for level in drawn],
        linewidths=0.4,
    )
    to_panel = ax.transData - ax.transAxes
    curves = [to_panel.transform(path.vertices) for path in lines.get_paths()]
    spots = np.array([[9.0, 9.0]])  # the labels so far, after one far outside the panel
    for i, curve in enumerate(curves):
        neighbours = np.concatenate([spots, *curves[:i], *curves[i + 1 :]])
        from_frame = np.minimum(curve, 1 - curve).min(axis=1)
        room = np.min(
            [cdist(curve, neighbours).min(1), cdist(curve, spots).min(1) / 5, from_frame / 2], axis=0
        )
        if len(curve) and room.max() > 0.025:
            spots = np.vstack([spots, curve[room.argmax()]])
    if len(spots) > 1:
        ax.clabel(
            lines, manual=to_panel.inverted().transform(spots[1:]), fmt="%g", fontsize=7, inline_spacing=2
        )
