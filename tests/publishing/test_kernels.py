"""Kernels come from one process, and share nothing but its imports."""

import json
import sys

import nbformat
import psutil
import pytest

from hcm_lib.cli.main import main
from hcm_lib.publishing import kernels

REPORT = """\
import json
was_loaded = "xarray" in sys.modules
import hcm_lib, matplotlib, numpy
width = matplotlib.rcParams["lines.linewidth"]
matplotlib.rcParams["lines.linewidth"] = 9
seen = {"was_loaded": was_loaded, "width": width, "draw": numpy.random.rand(), "parent": os.getppid()}
print(json.dumps(seen))
"""


@pytest.fixture
def run_in_turn(project, monkeypatch):
    """Run a notebook twice over, under two names, and return what each saw."""

    def run():
        project.notebook("first", "", REPORT)
        project.notebook("second", "", REPORT, inputs=["first"])
        monkeypatch.chdir(project.root)
        assert main(["figure", "second"]) == 0
        executed = [nbformat.read(project.figures / f"{name}.ipynb", 4) for name in ("first", "second")]
        return [json.loads(each.cells[-1].outputs[0].text) for each in executed]

    return run


@pytest.mark.skipif(not kernels.CAN_FORK, reason="needs fork")
def test_forked_kernels_share_their_imports_and_no_state(run_in_turn):
    first, second = run_in_turn()
    assert first["was_loaded"] and second["was_loaded"]
    assert first["width"] == second["width"] == 1.5
    assert first["draw"] != second["draw"]
    assert first["parent"] == second["parent"]
    assert not psutil.pid_exists(first["parent"])


def test_without_fork_each_kernel_is_a_new_process(run_in_turn, monkeypatch):
    monkeypatch.setattr(kernels, "CAN_FORK", False)
    for seen in run_in_turn():
        assert not seen["was_loaded"]
        assert seen["width"] == 1.5


def test_a_launcher_that_cannot_start_says_how_to_find_out_why(monkeypatch):
    monkeypatch.setattr(kernels, "LAUNCHER", [sys.executable, "-m", "no_such_module"])
    launcher = kernels.Launcher()
    with pytest.raises(RuntimeError, match=r"no kernel started; to see why, run .* -m no_such_module"):
        launcher.fork()
    launcher.close()
