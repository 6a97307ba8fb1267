import csv
import io
import json
import subprocess
import sys

import networkx as nx
import pandas as pd
import pytest
from openpyxl import load_workbook

from fca_sep import TableSeparation, closed_itemsets, separate
from fca_sep.cli.commands import cli
from fca_sep.cli.main import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch, datasets):
    """Run a command in a scratch folder, after writing `files`; returns both outputs."""
    monkeypatch.chdir(tmp_path)

    def command(line, files=None, status=0):
        for name, text in (files or {}).items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        with pytest.raises(SystemExit) as stop:
            main([word.replace("datasets", str(datasets)) for word in line.split()])
        out, err = capsys.readouterr()
        assert stop.value.code == status, err
        return out, err

    return command


def test_separate_gives_the_verdict_the_rules_and_the_conflicts(run):
    out, _ = run("separate a.csv --label CLASS", {"a.csv": "x,class\np,a\nq,b\nr,a\nr,b\ns,a\n"})
    assert (
        out.index("No single ideal/filter pair")
        < out.index("2  x in {p, s}")
        < out.index("a: 3; b: 4")
    )


def test_json_output_is_the_saved_document(run, mushroom):
    out, _ = run("separate datasets/mushroom.csv --label class --format json")
    assert (
        list(TableSeparation.from_json(out).rules["rule"])[:2]
        == list(separate(mushroom, "class").rules["rule"])[:2]
    )


def test_a_long_list_is_cut_and_advice_is_given(run):
    files = {"a.csv": "x,class\n" + "".join(f"{i},{'ab'[i % 2]}\n" for i in range(30))}
    out, err = run("separate a.csv --label class", files)
    assert out.count("and 5 more; --all shows the rest") == 2
    assert "30 rules" in err
    assert "--max-error" in err
    assert run("separate a.csv --label class --all")[0].count("<=") == 29


def test_held_out_rows_are_not_learnt(run):
    files = {"a.csv": "x,class\n" + "".join(f"{i},{'ab'[i % 2]}\n" for i in range(30))}
    out, _ = run("separate a.csv --label class --test-size 0.2", files)
    assert "all 24 labelled rows" in out
    assert "On 6 held-out rows" in out
    assert "100.0% on all" not in out


def test_output_keeps_the_cells_and_runs_no_formula(run, tmp_path):
    files = {"a.csv": "rule;n;class\n=1+1;-1,50;@a\nplain;007;b\n"}
    run("separate a.csv --label class --drop n --method rules --output out.csv", files)
    assert (tmp_path / "out.csv").read_text().splitlines()[:2] == [
        "rule,n,class,assigned,rule_",
        "'=1+1,\"-1,50\",'@a,'@a,rule = =1+1",
    ]
    run("separate a.csv --label class --output out.xlsx")
    sheet = load_workbook(tmp_path / "out.xlsx").active
    assert [(cell.value, cell.data_type) for cell in (sheet["A2"], sheet["B3"])] == [
        ("=1+1", "s"),
        ("007", "s"),
    ]


def test_control_characters_never_reach_the_terminal(run):
    files = {"a.csv": "x\x1b[2J,class\n[bold]\x07,a\x1b\nq,b\n"}
    for line, status in (
        ("separate a.csv --label class", 0),
        ("itemsets a.csv", 0),
        ("separate a.csv --label zzz", 2),
    ):
        text = "".join(run(line, files, status))
        assert r"\x1b[2J" in text
        assert not {"\x1b", "\x07"} & set(text)


def test_predict_reads_new_rows_with_the_training_types(run):
    training = "zip,mark,land,class\n007,X,DE,a\n12,X,DE,b\n007,,DE,c\n007,X,NA,d\n"
    run("separate a.csv --label class --save m.json", {"a.csv": training})
    for row, label in ("DE,X,12", "b"), ("DE,,007", "c"), ("NA,X,007", "d"):
        out, _ = run("predict m.json b.csv --format csv", {"b.csv": f"Land,mark,zip\n{row}\n"})
        assert out.splitlines()[1].startswith(f"1,{label},")
    assert (
        "need the column 'mark'" in run("predict m.json b.csv", {"b.csv": "land,zip\nDE,1\n"}, 2)[1]
    )


@pytest.mark.parametrize("new", ["1 9\n2\n", "9,1\n2\n", "id,items\na,1;9\nb,2\n"])
@pytest.mark.parametrize(
    "labels", ["p\nq\nq\n", "class\np\nq\n\n"[:-1] + "?\n", "row,class\n2,q\n1,p\n"]
)
def test_baskets_take_labels_from_a_file_and_predict_in_any_layout(run, new, labels):
    run(
        "separate a.dat --labels y.txt --method rules --no-negations --save m.json",
        {"a.dat": "1\n2\n2 3\n", "y.txt": labels},
    )
    out, _ = run("predict m.json b.txt --format json", {"b.txt": new})
    assert [row["label"] for row in json.loads(out)] == ["p", "q"]


def test_a_long_table_is_written_back_row_for_row(run, tmp_path):
    run(
        "separate a.csv --label y --output out.csv",
        {"a.csv": "order,item,y\n1,tea,p\n2,jam,q\n1,jam,\n"},
    )
    assert list(pd.read_csv(tmp_path / "out.csv")["assigned"]) == ["p", "q", "p"]


@pytest.mark.parametrize("form", ["csv", "json"])
def test_itemsets_read_back_without_loss(run, form):
    baskets = [["a, b", '"c"', "=é"], ["a, b", "=é"], ["=é"]]
    stream = io.StringIO()
    csv.writer(stream).writerows(baskets)
    out, _ = run(f"itemsets a.csv --format {form}", {"a.csv": stream.getvalue()})
    rows = (
        json.loads(out)
        if form == "json"
        else [r | {"itemsets": json.loads(r["itemsets"])} for r in csv.DictReader(io.StringIO(out))]
    )
    assert [(float(r["support"]), set(r["itemsets"])) for r in rows] == list(
        closed_itemsets(baskets).itertuples(index=False)
    )


def test_lattice_counts_lists_explores_and_exports(run, tmp_path):
    files = {"a.csv": ',"<a> & ""q""",b\\\ng,X,\nh,,X\n'}
    assert run("lattice a.csv", files)[0] == "2 objects, 2 attributes, 4 concepts\n"
    assert json.loads(run("lattice a.csv --concepts --format json")[0])[0] == {
        "count": 2,
        "intent": [],
        "extent": ["g", "h"],
    }
    covers = json.loads(run("lattice a.csv --covers b\\ --format json")[0])
    assert [(row["relation"], row["count"]) for row in covers] == [
        ("closure", 1),
        ("upper cover", 2),
        ("lower cover", 0),
    ]
    run("lattice a.csv --export a.graphml")
    graph = nx.read_graphml(tmp_path / "a.graphml")
    assert (len(graph.edges), graph.nodes["3"]["label"]) == (4, '{<a> & "q", b\\}')
    run("lattice a.csv --export a.dot")
    assert r'3 [label="{<a> &amp; \"q\", b\\}"];' in (tmp_path / "a.dot").read_text()
    assert "more than 3 concepts" in run("lattice a.csv --max-elements 3")[0]
    assert "--max-elements" in run("lattice a.csv --max-elements 3 --concepts", status=2)[1]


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


def test_help_has_an_example_of_each_command_that_works(run):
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
