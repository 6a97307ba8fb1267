"""The flags and help of ``learn``, ``separate`` and ``predict``."""

from typing import Any

import click

from fca_sep.cli import flags

_max_len = click.option("--max-len", type=int, help="Most conditions in a rule.")
_negations = click.option(
    "--negations/--no-negations", default=True, help="May rules ask for absent items?"
)


@click.command()
@click.argument("file")
@flags.labels
@click.option("--max-conditions", type=int, default=25, help="Most conditions in all rules (25).")
@_max_len
@_negations
@flags.bins
@flags.cuts
@click.option("--weights", metavar="COLUMN", help="The column that weighs or counts the rows.")
@click.option(
    "--weighting",
    type=click.Choice(["counts", "relative"]),
    help="What the weights are; by default whole ones count rows.",
)
@click.option("--groups", metavar="COLUMN", help="Rows that share its value stay in one fold.")
@click.option("--folds", type=int, default=5, help="Folds of cross-validation (5); 0 for none.")
@flags.jobs
@flags.rule_outputs
@flags.reading
def learn(**given: Any) -> None:
    """Learn a few weighted rules that hold on new rows, and say how well.

    \b
    Example: fca-sep learn datasets/heart.csv --label disease
    """
    from fca_sep.cli import tables as work

    work.learn(**given)


@click.command()
@click.argument("file")
@flags.labels
@click.option(
    "--method",
    type=click.Choice(["auto", "lattice", "greedy", "rules"]),
    default="auto",
    help="By default one pair if it exists, else rules.",
)
@_negations
@click.option("--bins", type=int, help="Most cut points of a number (all that are needed).")
@flags.cuts
@click.option("--fewest", is_flag=True, help="Search for the fewest exact rules, with proof.")
@_max_len
@click.option(
    "--max-error", type=float, default=0.0, help="Share of a rule's rows that may be wrong."
)
@click.option("--min-count", type=int, default=1, help="Fewest rows that a rule must add.")
@click.option("--max-rules", type=int, help="Most rules in all.")
@click.option("--target", metavar="LABEL", help="Find rules for this class only.")
@click.option(
    "--test-size",
    type=click.FloatRange(0, 1, True, True),
    help="Share of rows to hold out and score.",
)
@click.option("--seed", type=flags.SEED, default=0, help="Chooses the held-out rows.")
@flags.jobs
@flags.rule_outputs
@flags.reading
def separate(**given: Any) -> None:
    """Find exact rules that separate the classes of a table or of baskets.

    \b
    Example: fca-sep separate datasets/mushroom.csv --label class
    """
    from fca_sep.cli import tables as work

    work.separate(**given)


@click.command()
@click.argument("model")
@click.argument("file", required=False)
@click.option("--proba", is_flag=True, help="Add each class's probability.")
@click.option("--votes", metavar="ROW", help="Show every rule that votes on this row.")
@click.option("--sql", is_flag=True, help="Print the rules as an SQL expression; needs no FILE.")
@click.option(
    "--dialect",
    type=click.Choice(
        ["sqlite", "duckdb", "postgres", "mysql", "spark", "snowflake", "bigquery", "tsql"]
    ),
    help="The database for --sql; by default it runs in the first three.",
)
@click.option("--proba-of", metavar="LABEL", help="With --sql: this class's probability.")
@flags.output
@flags.output_format
@flags.reading
def predict(**given: Any) -> None:
    """Label new rows by the rules that learn or separate saved.

    \b
    Example: fca-sep predict zoo.json new-animals.csv
    """
    from fca_sep.cli import tables as work

    work.predict(**given)


COMMANDS = [learn, separate, predict]
