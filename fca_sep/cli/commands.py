"""The commands and their flags. Each imports its work when it runs, so that help is immediate."""

from typing import Any

import click

from fca_sep import __version__
from fca_sep.cli import flags


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="fca-sep")
def cli() -> None:
    """Separate labelled tables, graphs and points by closed sets; explore concept lattices.

    \b
    Examples:
      fca-sep separate datasets/zoo.csv --label class --save zoo.json
      fca-sep predict zoo.json datasets/zoo.csv
      fca-sep lattice datasets/zoo.csv --covers hair,milk
      fca-sep itemsets datasets/recipes.csv --min-count 4
      fca-sep compare datasets/zoo.csv -a dolphin -b penguin
      fca-sep graph datasets/florence.csv --labels datasets/florence-labels.csv
      fca-sep points datasets/iris.csv --label species
    """


@cli.command()
@click.argument("file")
@click.option("--label", metavar="COLUMN", help="The column of labels.")
@click.option("--labels", metavar="FILE", help="Or a file of labels.")
@click.option(
    "--method",
    type=click.Choice(["auto", "lattice", "greedy", "rules"]),
    default="auto",
    help="By default one pair if it exists, else rules.",
)
@click.option("--negations/--no-negations", default=True, help="May rules ask for absent items?")
@flags.bins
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
@flags.output
@click.option("--save", type=flags.TARGET, metavar="MODEL", help="Save the rules for predict.")
@flags.picture
@flags.show_all
@flags.output_format
@flags.reading
def separate(**given: Any) -> None:
    """Find rules that separate the classes of a table or of baskets.

    \b
    Example: fca-sep separate datasets/mushroom.csv --label class
    """
    from fca_sep.cli import tables as work

    work.separate(**given)


@cli.command()
@click.argument("model")
@click.argument("file")
@flags.output
@flags.output_format
@flags.reading
def predict(**given: Any) -> None:
    """Label new rows by the rules that separate --save wrote.

    \b
    Example: fca-sep predict zoo.json new-animals.csv
    """
    from fca_sep.cli import tables as work

    work.predict(**given)


@cli.command()
@click.argument("file")
@flags.frequency
@click.option(
    "--kind",
    type=click.Choice(["closed", "maximal", "frequent"]),
    default="closed",
    help="Which itemsets (closed).",
)
@click.option(
    "--max-results", type=int, default=5_000_000, help="Refuse more itemsets (5,000,000)."
)
@flags.bins
@flags.jobs
@flags.picture
@flags.show_all
@flags.output_format
@flags.reading
def itemsets(**given: Any) -> None:
    """List closed, maximal or frequent itemsets, the most frequent first.

    \b
    Example: fca-sep itemsets datasets/recipes.csv --min-count 4
    """
    from fca_sep.cli import lattices as work

    work.itemsets(**given)


@cli.command()
@click.argument("file")
@click.option("--concepts", "listed", is_flag=True, help="List the concepts.")
@click.option(
    "--covers", metavar="ITEM,ITEM", help="Show the concept of these items and its covers."
)
@click.option("--export", type=flags.TARGET, metavar="FILE", help="Write GraphML or DOT.")
@flags.frequency
@click.option(
    "--max-elements",
    type=click.IntRange(1),
    help="Most to count or list (1,000,000) or draw (200).",
)
@flags.bins
@flags.picture
@click.option(
    "--plot-labels",
    type=click.Choice(["reduced", "full", "count"]),
    default="reduced",
    help="What labels the picture (reduced).",
)
@flags.show_all
@flags.output_format
@flags.reading
def lattice(**given: Any) -> None:
    """Count, list, explore, export or draw a concept lattice.

    With a least support it is the iceberg of frequent closed itemsets, smaller sets below.

    \b
    Example: fca-sep lattice datasets/zoo.csv --covers hair,milk
    """
    from fca_sep.cli import lattices as work

    work.lattice(**given)


@cli.command()
@click.argument("file", required=False)
@click.option(
    "-a", "--a", multiple=True, metavar="ROWS", help="Rows of one class, by name or number."
)
@click.option("-b", "--b", multiple=True, metavar="ROWS", help="Rows of the other.")
@click.option(
    "--family",
    type=click.Choice(["powerset", "subsumption"]),
    default="powerset",
    help="What to sweep.",
)
@click.option(
    "-n", "sizes", multiple=True, type=click.IntRange(3, 1000), help="Items or arity; repeat it."
)
@click.option(
    "--max-elements", type=int, default=100_000, help="Largest lattice for the greedy (100,000)."
)
@flags.greedy_seed
@flags.bins
@flags.picture
@flags.output_format
@flags.reading
def compare(**given: Any) -> None:
    """Count the calls of the greedy and the lazy lattice separators.

    With a file, on two sets of its rows; without one, on a sweep over growing lattices.

    \b
    Examples: fca-sep compare datasets/zoo.csv -a dolphin -b penguin
              fca-sep compare --family subsumption
    """
    from fca_sep.cli import compare as work

    work.compare(**given)


@cli.command()
@click.argument("file")
@click.option("--labels", metavar="FILE", help="Pairs of a vertex and its label.")
@click.option("--label", metavar="ATTRIBUTE", help="Or the node attribute with the labels.")
@click.option("--weight", metavar="NAME", help="The edge attribute or column with lengths.")
@click.option("--undirected", is_flag=True, help="Ignore the directions of edges.")
@flags.spreading
@flags.greedy_seed
@flags.picture
@flags.output_format
@flags.text_reading
def graph(**given: Any) -> None:
    """Spread a few vertex labels over a graph, by geodesic hulls.

    FILE is an edge list, GML or GraphML.

    \b
    Example: fca-sep graph datasets/florence.csv --labels datasets/florence-labels.csv
    """
    from fca_sep.cli import closures as work

    work.graph(**given)


@cli.command()
@click.argument("file")
@click.option(
    "--label", required=True, metavar="COLUMN", help="The partly filled column of labels."
)
@flags.spreading
@flags.greedy_seed
@flags.picture
@flags.output_format
@flags.reading
def points(**given: Any) -> None:
    """Spread a few labels over points, by convex hulls.

    Every column but the labels and the row names is a coordinate.

    \b
    Example: fca-sep points datasets/iris.csv --label species
    """
    from fca_sep.cli import closures as work

    work.points(**given)
