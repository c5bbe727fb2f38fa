"""Installed outside the checkout, the command starts the app with its theme and examples."""

import os
import shutil
import socket
import subprocess
import sys

import psutil

from tests.browser.driver import Server
from tests.support import ROOT, need


def run(*command, **arguments):
    subprocess.run([*map(str, command)], check=True, capture_output=True, **arguments)


def install(package, target):
    """Returns the product's files, with their content."""
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-compile",
        "--no-build-isolation",
        "--target",
        target,
        package,
    )
    files = (path for name in ("stratcore", "stratapp", "db") for path in (target / name).rglob("*.*"))
    return {path.relative_to(target): path.read_bytes() for path in files if path.suffix != ".pyc"}


def test_the_app_installed_from_a_wheel_or_from_git(serve, visitor, tmp_path):
    source, target = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "tests", "build", "*.egg-info", "__pycache__"))
    git = (need(shutil.which("git"), "git"), "-c", "user.name=test", "-c", "user.email=test@localhost")
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Test"]):
        run(*git, *step, cwd=source)
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, source)
    from_git = install(f"git+{source.as_uri()}", tmp_path / "from git")
    assert install(next(tmp_path.glob("*.whl")), target) == from_git
    shutil.rmtree(source)
    where = [sys.executable, "-c", "import stratapp; print(stratapp.__file__)"]
    assert str(target) in subprocess.check_output(
        where, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(target)}, text=True
    )

    server = serve((shutil.which("stratify", path=target / "bin"), "--port"), kind=Server, PYTHONPATH=str(target))
    listening = [c.laddr.ip for c in psutil.Process(server.process.pid).net_connections() if c.status == "LISTEN"]
    assert listening == [socket.gethostbyname("localhost")]
    app = visitor(server.url, path="/guide")
    app.click("A study file with several covariates (simulated)")
    colour = app.page.get_by_test_id("stBaseButton-primary").evaluate(
        "button => getComputedStyle(button).backgroundColor"
    )
    assert colour == "rgb(23, 105, 170)"
    app.save("Installed")
    app.sees("Saved as “Installed”")
    app.click("Export")
    assert b"Causal diagram" in app.download("HTML")
