"""Building the book: papermill runs the chapters, then Jupyter Book makes the site."""

import json
import platform
import shutil
from collections.abc import Callable
from importlib import metadata, util
from pathlib import Path

import yaml

from wfrlib import __version__
from wfrlib._model.checks import InputError
from wfrlib._model.warehouse import system_of
from wfrlib._simulation.runs import warm_up_cycles

from .._publish import staging
from .._scenarios.choices import both_models, ranked_offers
from .._scenarios.scenario import Scenario
from .._tables.account import counted
from . import output_folder, processes, repository

_NEEDED = ["jupyter_book", "papermill", "ipykernel", "sphinx_exercise"]
_RECORDED = [
    "numpy",
    "scipy",
    "matplotlib",
    "pandas",
    "papermill",
    "jupyter-book",
]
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
        processes.run_chapters(source / "chapters", scenario, scratch, tell)
        tell("Building the site")
        processes.make_site(source, scratch)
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
