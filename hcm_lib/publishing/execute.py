"""Run notebooks with papermill, side by side, each in a kernel of this interpreter."""

import os
import subprocess
import sys
from concurrent.futures import Future, ThreadPoolExecutor, as_completed, wait
from contextlib import suppress
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Any

import nbformat
import papermill
import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from papermill.translators import PythonTranslator
from tqdm import tqdm

from .cache import BuildFolder
from .sources import Notebook, files_under

KERNEL_ENVIRONMENT = {
    # One thread each: the notebooks share the cores, and sums are always taken in the same order.
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",  # any other leaves the pages without figures
    "PYTHONSAFEPATH": "1",  # import the hcm_lib that is running, not one in the current folder
}
KERNEL_SETUP = (
    # Imports and plots make many objects and little garbage, so collections only cost time, at exit too.
    "import atexit, gc; gc.set_threshold(200_000); atexit.register(gc.freeze)",
    # Or a new machine's note about building the font cache lands in the book.
    "import logging; logging.getLogger('matplotlib.font_manager').setLevel(logging.ERROR)",
    "del atexit, gc, logging",
)
KERNEL_ARGUMENTS = [
    "--InteractiveShellApp.ignore_cwd=True",
    *(f"--InteractiveShellApp.exec_lines={line}" for line in KERNEL_SETUP),
]


class OwnKernel(AsyncKernelManager):
    """A kernel in this interpreter, whatever the user's kernel named python3 points to."""

    def __init__(self, **options: Any) -> None:
        super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **options)

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        options["extra_arguments"] = [*options["extra_arguments"], *KERNEL_ARGUMENTS]
        # Cell output travels by message. The process's own streams only repeat it, among start-up notices.
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        await super().start_kernel(**options, **quiet, env=os.environ | KERNEL_ENVIRONMENT)


def execute(notebook: Notebook, parameters: dict[str, Any], output_dir: Path, input_dir: Path) -> None:
    """Run one notebook, and save the executed copy among its outputs."""
    folders = {"output_dir": str(output_dir), "input_dir": str(input_dir)}
    try:
        executed = papermill.execute_notebook(
            nbformat.reads(notebook.text, as_version=4),
            None,
            parameters | {name: path for name, path in folders.items() if name in notebook.defaults},
            kernel_name="python3",
            kernel_manager_class=OwnKernel,
            progress_bar=False,
        )
    except papermill.PapermillExecutionError as error:
        cell = error.exec_count - ("output_dir" in notebook.defaults and error.exec_count > 1)
        where = f"code cell {cell} ({error.source.strip().splitlines()[0]})"
        raise ChildProcessError(
            f"{notebook.path.name} failed in {where}: {error.ename}: {error.evalue}"
        ) from error
    except RuntimeError as error:  # the kernel died, or never started
        raise ChildProcessError(f"{notebook.path.name} failed: {error}") from error

    # The folders of this run mean nothing to a reader, and would stop the copy from running elsewhere.
    executed.metadata.papermill = {"parameters": parameters}
    for cell in list(executed.cells):
        if "injected-parameters" in cell.metadata.tags:
            cell.source = PythonTranslator.codify(parameters)
            if not parameters:
                executed.cells.remove(cell)
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                tqdm.write(f"{notebook.name}: {output.text.strip()}", file=sys.stderr)
    nbformat.write(executed, output_dir / f"{notebook.name}.ipynb")


def update(
    notebooks: dict[str, Notebook], out: BuildFolder, parameters: dict[str, dict[str, Any]], forced: set[str]
) -> list[str]:
    """Run the notebooks that are forced or out of date, each after its inputs. Return their names."""
    jobs: dict[str, Future[bool]] = {}

    def update_one(notebook: Notebook) -> bool:
        for name in notebook.inputs:
            jobs[name].result()  # queued earlier, so it is running or done
        changed = parameters.get(notebook.name, {})
        key = out.notebook_key(notebook, changed)
        if notebook.name not in forced and out.is_current(notebook.name, key):
            return False
        scratch = out.scratch / notebook.name
        (scratch / "figures").mkdir(parents=True)
        execute(notebook, changed, scratch / "figures", out.figures)
        made = files_under(scratch, "figures")
        for file in made:  # an edited copy of a figure's notebook must not replace that figure
            if not file.startswith((f"figures/{notebook.name}.", f"figures/{notebook.name}_")):
                raise ValueError(f"{notebook.path.name} wrote {file}: name its files {notebook.name}.*")
        out.publish(notebook.name, key, made, changed)
        return True

    order = list(TopologicalSorter({name: each.inputs for name, each in notebooks.items()}).static_order())
    # Chains go first, then the longest notebooks, so that no core is left idle at the end.
    chained = {name for each in notebooks.values() if each.inputs for name in (each.name, *each.inputs)}
    order.sort(key=lambda name: (0, 0) if name in chained else (1, -len(notebooks[name].text)))
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = ThreadPoolExecutor(cores)
    try:
        for name in order:
            jobs[name] = pool.submit(update_one, notebooks[name])
        with tqdm(total=len(jobs), desc="Notebooks", unit="notebook", leave=False) as progress:
            for job in as_completed(jobs.values()):
                job.result()
                progress.update()
    finally:
        # After a failure or Ctrl-C. Kernels ignore the terminal's signal, and one may be just starting.
        pool.shutdown(wait=False, cancel_futures=True)
        while running := [job for job in jobs.values() if not job.done()]:
            for process in psutil.Process().children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            wait(running, timeout=0.1)
    return [name for name, job in jobs.items() if job.result()]
