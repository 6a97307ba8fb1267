import json
import subprocess
import sys
from unittest.mock import Mock

import networkx as nx
import pytest

from fca_sep.cli.commands import cli


def test_compare_measures_the_lazy_rows_of_a_lattice_too_big_for_the_greedy(run):
    rows = json.loads(run("compare -n 4 -n 100 --format json")[0])
    assert [row["size"] for row in rows] == [16] * 3 + [2**100] * 3
    assert [row["order_tests"] is None for row in rows] == [False] * 3 + [True, False, False]


@pytest.mark.parametrize(
    "edges",
    [
        "# a comment\na b 1\nb c 1\nc  d 9\n",
        "from;to;km\na;b;1,5\nb;c;1\nc;d;9\n",
        "a b {'weight': 1}\nb c {'weight': 1}\nc d {'weight': 9}\n",
        "\n".join(
            nx.generate_gml(
                nx.Graph([("a", "b", {"km": 1}), ("b", "c", {"km": 1}), ("c", "d", {"km": 9})])
            )
        ),
        "\n".join(
            nx.generate_graphml(
                nx.Graph([("a", "b", {"km": 1}), ("b", "c", {"km": 1}), ("c", "d", {"km": 9})])
            )
        ),
    ],
)
def test_graph_spreads_labels_in_every_format(run, edges):
    files = {"g.txt": edges, "y.txt": "a p\nd q\n"}
    for flags, classes in ("", "ppqq"), ("--weight km", "pppq"):
        answer = json.loads(run(f"graph g.txt --labels y.txt --format json {flags}", files)[0])
        assert ([row["class"] for row in answer["elements"]], answer["coverage"]) == (
            list(classes),
            1,
        )


def test_hulls_that_meet_are_an_answer(run):
    out, _ = run("points a.csv --label y", {"a.csv": "name,x,y\nu,0,p\nv,1,q\nw,2,p\n"})
    assert out == "Not separable: the hulls of 'p' and 'q' both hold the point 'v'.\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("separate a.csv --label Clas", "no column 'Clas' in a.csv; did you mean 'class'?"),
        ("separate a.csv", "--label COLUMN"),
        ("separate none.csv --label class", "cannot read none.csv"),
        ("separate a.csv --label class --output ./a.csv", "never written over"),
        ("separate a.csv --label class --save m.json --output no/out.csv", "folder does not exist"),
        ("separate a.csv --label class --save m.json --output out.doc", "cannot tell the format"),
        ("separate a.csv --label class --max-error 7", "--max-error must be"),
        ("itemsets a.csv --min-support 2", "--min-count"),
        ("predict a.csv a.csv", "not a saved separation"),
        ("compare a.csv -a 1 -b 9", "unknown object '9'"),
        ("points a.csv --label class", "point 1 has 'p' in column 'x'"),
        ("graph a.csv --labels y.csv", "line 2: unknown vertex 'z'"),
        ("graph a.csv --labels y.csv --weight w", "line 1: the weight"),
    ],
)
def test_bad_input_gives_one_message_and_writes_nothing(run, line, message, tmp_path):
    files = {"a.csv": "x,class\np,a\nq,b\n", "y.csv": "p,1\nz,2\n"}
    out, err = run(line, files, status=2)
    assert (out, err.count("error: ")) == ("", 1)
    assert message in err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


@pytest.mark.parametrize(
    ("line", "start"),
    [
        ("separate datasets/zoo.csv --label class --plot a.png", b"\x89PNG"),
        ("lattice datasets/recipes.csv --plot a.svg", b"<?xml"),
        ("itemsets datasets/recipes.csv --min-count 4 --plot a.pdf", b"%PDF"),
        ("compare datasets/zoo.csv -a dolphin -b penguin --plot a.png", b"\x89PNG"),
        ("compare -n 4 -n 50 --plot a.png", b"\x89PNG"),
        (
            "graph datasets/florence.csv --labels datasets/florence-labels.csv --plot a.png",
            b"\x89PNG",
        ),
        ("points datasets/iris.csv --label species --plot a.png", b"\x89PNG"),
    ],
)
def test_commands_draw(run, line, start, tmp_path):
    run(line)
    assert (tmp_path / line.split()[-1]).read_bytes().startswith(start)


def test_help_has_an_example_of_each_command_that_works(run, monkeypatch):
    monkeypatch.setattr("fca_sep.cli.browser.webbrowser", Mock())
    monkeypatch.setattr("fca_sep.cli.browser.Server.serve_forever", Mock())  # it would never end
    examples = [
        line.split(None, 1)[1]
        for line in run("--help")[0].splitlines()
        if line.startswith("    fca-sep ")
    ]
    assert {example.split()[0] for example in examples} == set(cli.commands)
    assert all(run(example)[0] for example in examples)


def test_standard_input_is_read_and_a_closed_pipe_ends_quietly():
    command = [sys.executable, "-m", "fca_sep", "itemsets", "-", "--kind", "frequent", "--all"]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, text=True, **pipes) as process:
        process.stdin.write(" ".join(map(str, range(14))))
        process.stdin.close()
        assert process.stdout.readline() == "16,383 frequent itemsets\n"
        process.stdout.close()
        assert all(line.startswith("note: ") for line in process.stderr)
    assert process.returncode == 0


@pytest.mark.parametrize("vertices", ["abcd", "dcba"])
def test_of_two_opposite_arcs_the_shorter_counts(run, vertices):
    network = nx.DiGraph()
    network.add_nodes_from(vertices)
    network.add_weighted_edges_from([("a", "c", 9), ("c", "a", 1), ("c", "d", 3), ("d", "b", 1)])
    files = {"g.gml": "\n".join(nx.generate_gml(network)), "y.txt": "a p\nd q\n"}
    out, _ = run("graph g.gml --labels y.txt --undirected --weight weight --format csv", files)
    assert "c,p,False" in out


@pytest.mark.parametrize("labels", ["1,p\n3,q\n", "Elm,p\nYew,q\n"])
def test_vertices_of_pajek_are_labelled_by_name_or_by_number(run, labels):
    files = {"g.net": "*Vertices 3\n1 Elm\n2 Oak\n3 Yew\n*Edges\n1 2\n2 3\n", "y.csv": labels}
    out, _ = run("graph g.net --labels y.csv --format csv", files)
    assert {"Elm,p,True", "Yew,q,True"} < set(out.split())


def test_transaction_may_be_repeated(run):
    files = {"a.csv": "who,when,what\n1,mon,tea\n1,mon,jam\n1,tue,tea\n2,mon,jam\n"}
    out, _ = run("lattice a.csv --transaction who --transaction when", files)
    assert out.startswith("3 objects, 2 attributes")


@pytest.mark.parametrize("flag", ["", "--label kind"])
def test_baskets_without_a_header_say_which_label_to_name(run, flag):
    files = {"a.tsv": "wet\toak\tfir\ndry\tfir\nwet\tash\tfir\toak\n"}
    assert (
        "('wet', 'dry') is the label, pass --label 1;" in run(f"separate a.tsv {flag}", files, 2)[1]
    )


def test_points_are_read_from_numbers_between_spaces(run):
    out, _ = run("points a.txt --label -1 --format csv", {"a.txt": "0 1 p\n1 2 ?\n9 8 q\n"})
    assert out.split()[1:] == ["1,p,True", "2,p,False", "3,q,True"]
