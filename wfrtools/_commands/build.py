"""``wfrlib build``: the book for one depot."""

from pathlib import Path

import click

from .._scenarios.scenario_file import blaming
from .common import PATH, load, scenario_file, set_option, strict_option, tell


@click.command()
@scenario_file
@set_option
@strict_option
@click.option(
    "--out", type=PATH, default="_build", show_default=True, help="The output folder."
)
@click.option(
    "--student", is_flag=True, help="Leave out the solutions and the teachers' guide."
)
@click.option("--pdf", is_flag=True, help="Also write book.pdf. It needs XeLaTeX.")
def build(
    file: Path | None,
    changes: tuple[str, ...],
    strict: bool,
    out: Path,
    student: bool,
    pdf: bool,
) -> None:
    """Run the whole book for a scenario: site, notebooks, figures and tables.

    \b
    Example:
      wfrlib build depot.yml --out report
    """
    from .._builder.build import build_book, require_book_extra
    from .._builder.pdf import require_tex
    from .._builder.settings import PDF

    require_book_extra()
    if pdf:
        require_tex()
    scenario = load(file, changes, strict)
    with blaming(file, changes):
        page = build_book(scenario, out, tell, student, pdf)
    if pdf:
        tell(f"The PDF is {(out / PDF).resolve()}")
    click.echo(f"Open {page}")
