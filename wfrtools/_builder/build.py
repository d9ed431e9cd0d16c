"""Building the book: papermill runs the chapters, then Jupyter Book makes the site."""

import json
import os
import pickle
import platform
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from importlib import metadata, util
from pathlib import Path
from typing import Any

import yaml

from wfrlib import __version__
from wfrlib._model.checks import InputError
from wfrlib._model.warehouse import system_of
from wfrlib._simulation.runs import warm_up_cycles

from .._cores import available_cores
from .._publish import staging
from .._scenarios.choices import both_models, ranked_offers
from .._scenarios.scenario import KEYS, Scenario, make_scenario
from .._tables.account import counted
from ..book._inputs import BUILT_FOR
from . import output_folder, repository

_NEEDED = ["jupyter_book", "papermill", "ipykernel", "sphinx_exercise"]
_RECORDED = [
    "numpy",
    "scipy",
    "matplotlib",
    "pandas",
    "papermill",
    "jupyter-book",
]
_SLOWEST_FIRST = [
    "cost",
    "replication",
    "certainty",
    "budget",
    "terms",
    "outsourced",
    "exact",
]
_DERIVED = ["waits", "cycle_times", "threads", "time_unit"]
_ALWAYS_WRITTEN = {
    "build.json",
    "html/index.html",
    "tables/table1.csv",
    "figures/figure3.png",
}


def require_book_extra() -> None:
    if missing := [name for name in _NEEDED if util.find_spec(name) is None]:
        raise InputError(
            f"`wfrlib build` needs the book extra ({', '.join(missing)} not found). Install "
            'wfrlib again with [book] after its location, as in: pip install ".[book]"'
        )


def book_source() -> Path:
    """The folder with ``_toc.yml``: inside an installed package, or the checkout."""
    here = Path(__file__).parent
    return here / "source" if (here / "source").is_dir() else here.parent.parent


def build_book(scenario: Scenario, out: Path, tell: Callable[[str], None]) -> Path:
    """Build into ``out``, all or nothing, and return the page to open."""
    # Whatever can be refused is refused before the long part.
    scenario.table_2()
    if scenario.offers:
        ranked_offers(scenario)
    if scenario.bases:
        most = [choice.spares for choice in both_models(scenario)][-1]
        tell(
            f"The network needs {counted(most, 'spare')} if it outsources; its plan is on the "
            "page Your depot. The other chapters run on the central depot alone."
        )
    warm_up_cycles(system_of(scenario.depot, "outsourced"))
    repository.address()
    output_folder.check_free(out, _ALWAYS_WRITTEN)
    with staging(out) as scratch:
        source, finished = scratch / "source", scratch / "finished"
        _copy_source(source, report_first=_is_someones(scenario))
        _run_chapters(source / "chapters", scenario, scratch, tell)
        tell("Building the site")
        _make_site(source, scratch)
        (source / "_build/html").rename(finished / "html")
        shutil.copytree(
            finished / "html/_sources/chapters",
            finished / "notebooks",
            ignore=shutil.ignore_patterns("*.md"),
        )
        repository.write_binder_files(finished / "notebooks")
        versions = {name: metadata.version(name) for name in _RECORDED}
        record = {
            "scenario": scenario.as_dict(),
            "versions": {
                "wfrlib": __version__,
                "python": platform.python_version(),
                **versions,
                "bokeh": None,  # not used, but programs may read this key
            },
        }
        (finished / "build.json").write_text(json.dumps(record, indent=2) + "\n")
        output_folder.publish(finished, out, scratch)
    return (out / "html/index.html").resolve()


def _is_someones(scenario: Scenario) -> bool:
    return (
        not scenario.is_baseline
        or bool(scenario.offers)
        or scenario.on_hand is not None
    )


def _copy_source(source: Path, report_first: bool) -> None:
    original = book_source()
    source.joinpath("chapters").mkdir(parents=True)
    for path in [original / "_toc.yml", *original.glob("chapters/[!.]*.*")]:
        shutil.copyfile(path, source / path.relative_to(original))
    if report_first:
        _put_report_first(source / "_toc.yml")
    config = yaml.safe_load((original / "_config.yml").read_text(encoding="utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    (source / "_config.yml").write_text(yaml.safe_dump(config))


def _put_report_first(path: Path) -> None:
    toc, report = yaml.safe_load(path.read_text("utf-8")), {"file": "chapters/report"}
    for part in toc.get("parts", []):
        if report in part["chapters"]:
            part["chapters"].remove(report)
            toc["parts"].insert(0, {"caption": "Your results", "chapters": [report]})
            break
    path.write_text(yaml.safe_dump(toc), encoding="utf-8")


def _environment(scratch: Path) -> dict[str, str]:
    """Make ``python3`` this interpreter, and leave out the user's kernels and settings."""
    kernel = scratch / "jupyter/kernels/python3"
    kernel.mkdir(parents=True, exist_ok=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec = {"argv": argv, "display_name": "Python 3", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(spec))
    (scratch / "matplotlibrc").touch()
    personal = ("MPLBACKEND", "PYTHONSTARTUP", "JUPYTER_CONFIG_PATH")
    inherited = {key: value for key, value in os.environ.items() if key not in personal}
    return inherited | {
        "JUPYTER_PATH": str(scratch / "jupyter"),
        "JUPYTER_CONFIG_DIR": str(scratch / "jupyter"),
        "MATPLOTLIBRC": str(scratch / "matplotlibrc"),
        "IPYTHONDIR": str(scratch / "ipython"),
        "OMP_NUM_THREADS": "1",  # the chapters already fill the cores
        "OPENBLAS_NUM_THREADS": "1",
        "PYTHONUTF8": "1",
    }


def _parameters(scenario: Scenario) -> dict[str, Any]:
    """The scenario, less the defaults that a re-run should derive afresh."""
    settings = {key: getattr(scenario, key) for key in KEYS}
    for key in _DERIVED:
        if make_scenario(settings | {key: None}) == scenario:
            settings[key] = None
    settings["bases"] = scenario.bases or None
    return settings | {"output_dir": "../../finished"}


def _run_chapters(
    folder: Path, scenario: Scenario, scratch: Path, tell: Callable[[str], None]
) -> None:
    order = {name: rank for rank, name in enumerate(_SLOWEST_FIRST)}
    waiting = sorted(
        folder.glob("*.ipynb"), key=lambda p: (order.get(p.stem, 99), p.stem)
    )
    cores = available_cores()
    total, environment = len(waiting), _environment(scratch)
    inputs = scratch / "parameters.json"
    inputs.write_text(json.dumps(_parameters(scenario)))
    (scratch / "scenario").write_bytes(pickle.dumps(scenario))
    environment[BUILT_FOR] = str(scratch / "scenario")
    running: dict[Path, subprocess.Popen[bytes]] = {}
    tell(f"Running {total} chapters, {min(cores, total)} at a time")
    try:
        while waiting or running:
            while waiting and len(running) < cores:
                path = waiting.pop(0)
                with (scratch / f"{path.stem}.log").open("wb") as log:
                    running[path] = subprocess.Popen(
                        [
                            sys.executable,
                            "-m",
                            "wfrtools._builder.run_chapter",
                            path.name,
                            inputs,
                        ],
                        cwd=folder,
                        env=environment,
                        stdin=subprocess.DEVNULL,
                        stdout=log,
                        stderr=log,
                    )
            time.sleep(0.05)
            for path in [
                path for path, job in running.items() if job.poll() is not None
            ]:
                if running.pop(path).returncode:
                    raise _failure(
                        f"the chapter {path.stem}", scratch / f"{path.stem}.log"
                    )
                tell(f"  [{total - len(waiting) - len(running)}/{total}] {path.stem}")
    finally:
        _stop(list(running.values()))


def _stop(jobs: list[Any]) -> None:
    import psutil  # comes with ipykernel

    for job in jobs:
        try:
            kernels = psutil.Process(job.pid).children(recursive=True)
            job.kill()
            for kernel in kernels:
                kernel.kill()
        except psutil.NoSuchProcess:
            pass
        job.wait()


def _make_site(source: Path, scratch: Path) -> None:
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    with (scratch / "site.log").open("wb") as log:
        result = subprocess.run(
            [*command, "build", "-q", "-W", "-n", "--keep-going", "."],
            cwd=source,
            env=_environment(scratch),
            stdout=log,
            stderr=log,
        )
    if result.returncode:
        raise _failure("the site", scratch / "site.log")


def _failure(what: str, log: Path) -> InputError:
    text = re.sub(
        r"\x1b\[[\d;]*m|.*\[IPKernelApp\].*\n",
        "",
        log.read_text(encoding="utf-8", errors="replace"),
    )
    lines = (
        text.partition("Traceback (most recent")[0].strip().splitlines()
        or text.splitlines()
    )
    return InputError(
        f"{what} failed; any earlier build is unchanged.\n" + "\n".join(lines[-30:])
    )
