import json


def test_the_report_gives_each_class_its_best_itemsets(run):
    out, _ = run("contrast datasets/zoo.csv --label class -k 1")
    lines = out.splitlines()
    rows, hits, precision, *_, rule = lines[lines.index("bird (20 of 101 rows)") + 2].split()
    assert (rows, hits, precision, rule) == ("20", "20", "100.0%", "feathers")


def test_the_report_says_what_could_be_noise(run):
    files = {"t.csv": "colour,kind\nred,1\nred,1\nblue,2\nblue,2\n"}
    out, _ = run("contrast t.csv --label kind", files)
    assert "All of these could be noise" in out
    assert out.count("colour = red") == 1  # not under the class that it speaks against
    assert run("contrast t.csv --label kind --min-count 3")[0].startswith("No itemset")
    out, _ = run("contrast t.csv --label kind --target 2 -k 1 --format json")
    assert [(row["label"], row["itemsets"]) for row in json.loads(out)] == [(2, ["colour=blue"])]


def test_bad_flags_are_named(run):
    command = "contrast datasets/zoo.csv --label class"
    assert "did you mean 'bird'" in run(f"{command} --target brid", status=2)[1]
    assert "--k must be" in run(f"{command} -k 0", status=2)[1]
    assert "--label" in run("contrast datasets/zoo.csv", status=2)[1]


def test_the_picture_is_written(run, tmp_path):
    run("contrast datasets/zoo.csv --label class -k 1 --plot bars.svg")
    assert "bird: feathers" in (tmp_path / "bars.svg").read_text()


def test_near_copies_point_to_the_flag_that_avoids_them(run):
    command = "contrast datasets/heart.csv --label disease --max-len 2"
    assert "--distinct finds ones that differ" in run(command)[1]
    out, err = run(f"{command} --distinct")
    assert "near-copies" not in err
    assert "thallium = normal" in out


def test_a_class_without_a_distinct_contrast_is_named(run):
    files = {"t.csv": "colour,kind\nred,1\nred,1\nblue,2\nblue,2\n"}
    out, _ = run("contrast t.csv --label kind --distinct", files)
    assert out == "No significant contrast was found for 1, 2.\n"


def test_cuts_make_the_classes_and_the_thresholds(run):
    files = {"t.csv": "age,pay\n" + "".join(f"{n},{10 * n}\n" for n in range(1, 41)) + "5,\n"}
    command = "contrast t.csv --label pay --cut Pay=100,300 --cut age=30.5 -k 1"
    title, _, line = run(command, files)[0].split("\n\n")[2].splitlines()
    assert title == "pay > 300 (10 of 40 rows)"
    assert line.endswith("age > 30.5")
    assert "did you mean 'pay'" in run("contrast t.csv --label pay --cut pai=1", status=2)[1]
    assert "not its position" in run("contrast t.csv --label 1 --cut 1=5", status=2)[1]


def test_a_file_of_labels_can_be_cut(run):
    files = {"t.csv": "name,x\na,1\nb,2\nc,3\nd,4\n", "l.csv": "a,5\nb,20\nc,30.5\n"}
    out, _ = run("contrast t.csv --labels l.csv --cut label=25 -k 1", files)
    assert out.startswith("label <= 25 (2 of 3 rows)")
