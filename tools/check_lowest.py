"""Run the self-check and the core's tests on the lowest version of each dependency that pyproject.toml admits.

Use the lowest Python that it admits too, since old libraries have no wheels for new Pythons.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
import tomllib
import venv
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
# The calculations, and each library's part in reading and writing. The whole suite would take too long.
CORE_TESTS = (
    *(f"tests/{folder}" for folder in ("model", "analysis", "assumptions", "estimation", "projection")),
    *(f"tests/fitting/test_{name}.py" for name in ("intervals", "recovery", "settings")),
    "tests/smoothing/test_methods.py",
    *(f"tests/files/test_{name}.py" for name in ("containers", "export", "formats", "microdata", "xlsx")),
    "tests/released/test_study.py",
    "tests/test_api.py",
)


def lowest(requirement: str) -> str:
    """Turn `numpy>=2.0,!=2.1` into `numpy==2.0`, which is 2.0.0."""
    wanted, semicolon, marker = requirement.partition(";")
    found = re.fullmatch(r"([\w.-]+(?:\[.*\])?).*?(?:>=|==|~=)\s*([\w.]+).*", wanted)
    if not found:
        sys.exit(f"{requirement} has no lower bound in pyproject.toml.")
    return f"{found[1]}=={found[2]}{semicolon}{marker}"


def lowest_versions() -> list[str]:
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]
    return [lowest(each) for each in (*project["dependencies"], *project["optional-dependencies"]["test"])]


def run(title: str, *command: str | Path) -> None:
    print(f"== {title}", flush=True)
    environment = {"QT_QPA_PLATFORM": "offscreen", **os.environ, "PYTHONPATH": str(PROJECT)}
    environment.pop("PIP_CONSTRAINT", None)  # The pins of the packages would contradict these.
    start = time.monotonic()
    if status := subprocess.run(command, cwd=PROJECT, env=environment).returncode:
        sys.exit(f"{title}: failed with status {status}.")
    print(f"== {title}: {time.monotonic() - start:.0f} s", flush=True)


def check(folder: Path, tests: list[str]) -> None:
    versions = lowest_versions()
    print(*versions, flush=True)
    python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not (folder / "pyvenv.cfg").exists():
        venv.create(folder, with_pip=True)
    options = ("--quiet", "--disable-pip-version-check", "--only-binary=:all:", "--no-compile")
    run("Installing", python, "-m", "pip", "install", *options, *versions)
    run("The self-check", python, "-m", "mmsdesk", "--self-check")
    run("The tests", python, "-m", "pytest", "-q", "-p", "no:cacheprovider", *tests)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tests", nargs="*", default=list(CORE_TESTS), help="tests to run in place of the core's")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="make the environment here, and leave it")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        check((arguments.keep or Path(scratch)).resolve(), arguments.tests)


if __name__ == "__main__":
    main()
