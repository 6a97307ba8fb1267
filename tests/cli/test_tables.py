import json
import re

import pandas as pd
import pytest
from openpyxl import load_workbook

from fca_sep import TableSeparation, separate


def test_separate_gives_the_verdict_the_rules_and_the_conflicts(run):
    out, _ = run("separate a.csv --label CLASS", {"a.csv": "x,class\np,a\nq,b\nr,a\nr,b\ns,a\n"})
    assert (
        out.index("No single ideal/filter pair")
        < out.index("2  x not in {q, r}")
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
    assert "use: fca-sep learn a.csv --label class\n" in err
    assert out.splitlines()[1] == "  fca-sep learn a.csv --label class"
    assert run("separate a.csv --label class --all")[0].count("<=") == 29


def test_held_out_rows_are_not_learnt(run):
    files = {"a.csv": "x,class\n" + "".join(f"{i},{'ab'[i % 2]}\n" for i in range(30))}
    out, _ = run("separate a.csv --label class --test-size 0.2", files)
    assert "all 24 labelled rows" in out
    assert "On 6 held-out rows" in out
    assert "100.0% on all" not in out
    assert "Always answering a, the largest class, gets 50.0%" in out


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


def test_predict_takes_a_count_above_one_for_a_yes(run):
    run("separate a.csv --label y --save m.json", {"a.csv": "late,y\n0,good\n1,bad\n0,good\n"})
    out, _ = run("predict m.json b.csv --format json", {"b.csv": "late\n0\n1\n2\n0.5\n-1\n"})
    assert [row["label"] for row in json.loads(out)] == ["good", "bad", "bad", "bad", "good"]
    assert "'maybe'" in run("predict m.json c.csv", {"c.csv": "late\n2\nmaybe\n"}, 2)[1]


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


def test_learn_saves_what_predict_explains(run, tmp_path, datasets):
    line = "learn datasets/heart.csv --label disease --folds 2"
    out, _ = run(f"{line} --save m.json --output o.csv --plot p.svg")
    assert out.startswith("Right on ")
    assert (tmp_path / "p.svg").read_text().count("<svg") == 1
    result = TableSeparation.from_json((tmp_path / "m.json").read_text())
    shares, written = (
        result.predict_proba(pd.read_csv(datasets / "heart.csv")),
        pd.read_csv("o.csv"),
    )
    assert list(written["probability"]) == pytest.approx(shares.max(axis=1), abs=1e-4)
    printed = json.loads(run("predict m.json datasets/heart.csv --proba --format json")[0])
    assert [row["p(present)"] for row in printed] == pytest.approx(shares["present"])
    votes = json.loads(run("predict m.json datasets/heart.csv --votes 2 --format json")[0])
    sums = pd.DataFrame(votes).groupby("label")["weight"].sum()
    assert sums.idxmax() == written["assigned"][1]
    assert run("predict m.json --sql")[0] == result.to_sql() + "\n"
    printed = run("predict m.json --sql --dialect mysql --proba-of present")[0]
    assert printed == result.to_sql(dialect="mysql", proba="present") + "\n"
    assert "--proba-of" in run("predict m.json --sql --proba", status=2)[1]
    assert "add --sql" in run("predict m.json datasets/heart.csv --dialect mysql", status=2)[1]
    assert (
        "no row is named '999'" in run("predict m.json datasets/heart.csv --votes 999", status=2)[1]
    )
    assert "--sql" in run("predict m.json", status=2)[1]


def test_learn_takes_weights_and_a_column_of_items_beside_others(run):
    rows = [
        "tea;jam,50,30,yes",
        "tea;jam,5,30,no",
        "jam,50,30,no",
        "bun,5,9,no",
        "tea,50,9,yes",
    ]
    files = {
        "a.csv": "\n".join(["items,total,n,gift", *rows]),
        "b.csv": "total,items\n60,tea;new\n60,jam;bun\n",
    }
    out, _ = run("learn a.csv --label gift --weights n --folds 0 --save m.json", files)
    assert "items has tea and total > 5" in out
    assert "108 labelled rows" in out
    assert [row["label"] for row in json.loads(run("predict m.json b.csv --format json")[0])] == [
        "yes",
        "no",
    ]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("learn datasets/zoo.csv --label class --max-conditions 0", "--max-conditions must be"),
        ("separate datasets/zoo.csv --label class --test-size nan", "--test-size"),
        ("separate datasets/zoo.csv --label class --fewest --max-rules 3", "go with --max-rules"),
    ],
)
def test_a_bad_flag_is_named_as_a_flag(run, line, message):
    assert message in run(line, status=2)[1]


def test_a_quantity_is_refused_and_the_cut_that_is_shown_works(run):
    files = {"a.csv": "size,rent\n" + "".join(f"{i},{300 + 7 * i}.5\n" for i in range(60))}
    _, err = run("learn a.csv --label rent", files, status=2)
    cut = re.search(r"--cut rent=\d+,\d+", err)[0]
    out, _ = run(f"learn a.csv --label rent {cut} --cut size=19.25,39.25 --save m.json")
    assert set(re.findall(r"size [<=>]+ ([\d.]+)", out)) <= {"19.25", "39.25"}
    assert "labelled 60 of 60" in run("predict m.json a.csv")[1]
    out, _ = run(f"separate a.csv --label rent {cut} --test-size 0.2")
    assert "On 12 held-out rows" in out


def test_a_file_of_labels_may_be_a_quantity_too(run):
    files = {"a.csv": "id,size\n" + "".join(f"r{i},{i}\n" for i in range(40))}
    files["b.csv"] = "".join(f"r{i},{i}.5\n" for i in range(40))
    assert "--cut label=" in run("separate a.csv --labels b.csv", files, status=2)[1]
    assert "label > 20 (20 rows" in run("separate a.csv --labels b.csv --cut label=20")[0]


@pytest.mark.parametrize("names", ["", "--names ward"])
def test_groups_and_weighting_reach_learn(run, names):
    rows = "".join(f"w{i % 3},{i % 2},{2 + i % 4},{'ab'[i % 2]}\n" for i in range(60))
    line = f"learn a.csv --label y --weights n --weighting relative {names} --groups "
    out, err = run(line + "Ward", {"a.csv": "ward,x,n,y\n" + rows})
    assert "only 3 groups" in err
    assert "60 labelled rows" in out
    assert "no column 'wart'" in run(line + "wart", status=2)[1]
