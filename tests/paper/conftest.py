"""Run a notebook's cells in this process, which spares the start of a kernel."""

from pathlib import Path
from unittest.mock import patch

import matplotlib as mpl
import matplotlib.pyplot as plt
import nbformat
import pytest

import hcm_lib as hcm
from hcm_lib.paper.check import load_figures
from hcm_lib.paper.parameters import PAPER
from hcm_lib.publishing.sources import read_notebooks

ROOT = Path(__file__).parents[2]
NOTEBOOKS = read_notebooks(ROOT)
plt.switch_backend("agg")


def cells(name, kind="code"):
    return [cell for cell in nbformat.reads(NOTEBOOKS[name].text, 4).cells if cell.cell_type == kind]


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


def run_cells(name, *, folded=False, **parameters):
    """Return the notebook's variables. The folded cells, which plot and save, run only on request."""
    namespace = {}
    with mpl.rc_context():
        for cell in cells(name):
            if tagged(cell, "parameters"):
                exec(cell.source, namespace)
                namespace |= parameters
            elif folded or not tagged(cell, "hide-input"):
                exec(cell.source, namespace)
    plt.close("all")
    return namespace


def save_default_dataset(name, folder, input_dir):
    """Run a whole notebook with its defaults, but spare it the rendering of its figures."""

    def save(figure, dataset, output_dir, name):
        hcm.save(dataset, Path(output_dir) / f"{name}.nc")

    with patch("hcm_lib.paper.style.save_figure", save):
        run_cells(name, folded=True, output_dir=str(folder), input_dir=str(input_dir))


@pytest.fixture(scope="session")
def figures_dir(tmp_path_factory):
    """The datasets of Figs. 1 to 9, with the paper's parameters."""
    folder = tmp_path_factory.mktemp("figures")
    for name in PAPER:
        save_default_dataset(name, folder, folder)
    return folder


@pytest.fixture
def datasets(figures_dir):
    return load_figures(figures_dir)
