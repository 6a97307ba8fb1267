"""The flags and help of ``browse``."""

from typing import Any

import click

from fca_sep.cli import flags


@click.command()
@click.argument("file")
@flags.labels
@click.option("--rules", metavar="SAVED", help="Rules to jump to, from --save.")
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="The port (any free one).")
@click.option("--no-open", is_flag=True, help="Only print the address.")
@flags.bins
@flags.cuts
@flags.reading
def browse(**given: Any) -> None:
    """Walk through a concept lattice of any size, in a web browser.

    The page is served to this machine only, until Ctrl-C.

    \b
    Example: fca-sep browse datasets/mushroom.csv --label class
    """
    from fca_sep.cli import browser as work

    work.browse(**given)


COMMANDS = [browse]
