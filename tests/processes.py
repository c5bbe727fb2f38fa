"""Running programs with the libraries already loaded, which saves seconds on each."""

import contextlib
import importlib
import io
import multiprocessing
import os
import runpy
import shutil
import subprocess
import sys
import tempfile
import warnings

from tests.support import need

WARM = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
WARM.set_forkserver_preload(
    [
        "streamlit.web.cli",
        "uvicorn",
        "altair",
        "pandas",
        "networkx",
        "scipy.optimize",
        "alembic.command",
        "db.repository",
        "tests.processes",
    ]
)


def run_main(module, arguments, folder, environment, log):
    """The `main` of a command, as the whole of such a process."""
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None
    with log.open("a") as output:
        for stream in (1, 2):
            os.dup2(output.fileno(), stream)
    importlib.import_module(module).main(arguments)


def output_of(script):
    """What an exported R or Python script prints."""
    if script.suffix == ".R":
        return subprocess.check_output([need(shutil.which("Rscript"), "R"), script], encoding="utf-8")
    with contextlib.redirect_stdout(io.StringIO()) as output, warnings.catch_warnings(action="ignore"):
        runpy.run_path(str(script), run_name="__main__")
    return output.getvalue()
