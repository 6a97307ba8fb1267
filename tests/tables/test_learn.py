import re
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import combinations

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from sklearn import metrics
from sklearn.linear_model import LogisticRegression

from fca_sep import InputError, TableSeparation, learn, plot, separate
from fca_sep.tables.fitting import weighted_rules
from fca_sep.tables.scores import Predictions
from fca_sep.tables.scores import metrics as our_metrics
from tests import oracles
from tests.strategies import rngs


def noisy(rng, n, n_classes=2):
    frame = pd.DataFrame(rng.normal(size=(n, 3)).round(3), columns=list("abc"))
    frame["word"] = rng.choice(["p", "q", "r", None], n)
    frame["flag"] = rng.random(n) < 0.3
    drive = 2 * frame["a"] + 3 * (frame["flag"] & (frame["b"] > 0)) - 2 * (frame["word"] == "p")
    return frame, np.digitize(drive + rng.logistic(size=n), np.linspace(0, 3, n_classes)[:-1])


def size(result):
    return sum(map(len, set(result.rules["conditions"])))


@pytest.fixture(scope="module")
def heart(datasets):
    frame = pd.read_csv(datasets / "heart.csv")
    return frame, frame.fca.learn("disease")


@settings(max_examples=25)
@given(rngs, st.integers(2, 4), st.integers(1, 12), st.sampled_from([None, 1]), st.booleans())
def test_a_scorecard_is_short_plain_and_adds_up(rng, n_classes, budget, max_len, negations):
    frame, labels = noisy(rng, 400, n_classes)
    options = {"max_conditions": budget, "max_len": max_len, "negations": negations}
    result = learn(frame, labels, folds=0, **options)
    regions = {rule: oracles.holds(frame, rule) for rule in result.rules["conditions"]}
    assert 0 < size(result) <= budget
    for one, other in combinations(regions.values(), 2):
        assert 0 < (one == other).sum() < len(frame)
    for rule, rows in regions.items():
        assert len(rule) <= (max_len or budget)
        for condition in rule:
            others = [c for c in rule if c is not condition]
            assert not np.array_equal(oracles.holds(frame, others), rows)
            assert negations or (condition.op != "!=" and condition.value is not False)
            for shorter in shorter_numbers(condition):
                assert not np.array_equal(oracles.holds(frame, [*others, shorter]), rows)
    sums = result.votes(frame).reset_index().pivot_table("weight", "index", "label", "sum")
    for rule in result.rules.itertuples():
        rows = regions[rule.conditions]
        assert (rule.support, rule.errors) == (
            (labels[rows] == rule.label).sum(),
            (labels[rows] != rule.label).sum(),
        )
        assert rule.weight > 0
    odds = np.exp(sums.to_numpy())
    assert result.predict_proba(frame).to_numpy() == pytest.approx(odds / odds.sum(axis=1)[:, None])
    assert list(result.assignment) == list(sums.round(6).idxmax(axis=1))


def shorter_numbers(condition):
    if condition.op not in ("<=", ">"):
        return []
    value = Decimal(str(condition.value)).normalize()
    digits = len(value.as_tuple().digits) - 1
    ways = (ROUND_CEILING, ROUND_FLOOR) if digits else ()
    return [condition._replace(value=float(Context(digits, way).plus(value))) for way in ways]


@pytest.mark.parametrize("n_classes", [2, 3])
def test_the_weights_are_about_those_of_logistic_regression_on_the_rules(n_classes):
    frame, labels = noisy(np.random.default_rng(0), 5000, n_classes)
    result = learn(frame, labels, max_conditions=6, folds=0)
    features = np.array([oracles.holds(frame, c) for c in set(result.rules["conditions"])]).T
    theirs = LogisticRegression(C=100).fit(features, labels).predict_proba(features)
    assert np.abs(result.predict_proba(frame).to_numpy() - theirs).mean() < 0.01


def test_rules_from_a_sample_are_weighed_on_all_rows(monkeypatch):
    monkeypatch.setattr(weighted_rules, "_SAMPLE", 600)
    frame, labels = noisy(np.random.default_rng(0), 6000, 4)
    shares = learn(frame, labels, folds=0).predict_proba(frame).mean()
    assert list(shares) == pytest.approx(np.bincount(labels) / len(labels), abs=0.005)


def test_the_scores_foretell_how_it_does_on_new_rows():
    rng = np.random.default_rng(1)
    (frame, labels), (fresh, truth) = noisy(rng, 1500), noisy(rng, 5000)
    result = learn(frame, labels, folds=3, n_jobs=2)
    auc = metrics.roc_auc_score(truth, result.predict_proba(fresh)[1])
    found = [(result.predict(fresh) == truth).mean(), auc]
    assert list(result.scores.loc["rules", ["accuracy", "auc"]]) == pytest.approx(found, abs=0.025)
    largest = np.bincount(labels).max() / len(labels)
    assert list(result.scores.loc["baseline"][:3]) == pytest.approx([largest, 0.5, 0.5])
    assert learn(frame, labels, folds=0).scores is separate(frame[:9], labels[:9]).scores is None


def test_the_metrics_are_those_of_scikit_learn():
    rng = np.random.default_rng(0)
    truth, weights = rng.integers(3, size=200), rng.integers(1, 4, 200)
    shares = rng.dirichlet([1, 1, 1], 20)[rng.integers(20, size=200)]
    given = {"sample_weight": weights}
    assert our_metrics([Predictions(truth, weights, shares.T)]) == pytest.approx(
        [
            metrics.accuracy_score(truth, shares.argmax(axis=1), **given),
            metrics.balanced_accuracy_score(truth, shares.argmax(axis=1), **given),
            metrics.roc_auc_score(truth, shares, multi_class="ovr", **given),
            metrics.log_loss(truth, shares, **given),
        ]
    )


def test_noise_gets_no_rules():
    rng = np.random.default_rng(0)
    cases = [(n, k) for n in (30, 100, 1000) for k in (2, 3) for _ in range(5)]
    results = [learn(noisy(rng, n)[0], rng.integers(k, size=n), folds=0) for n, k in cases]
    assert sum(len(result.rules) > 0 for result in results) <= 1
    assert "No rules" in repr(results[0])
    assert "look like noise" in repr(results[0])


def test_short_exact_rules_are_the_answer_where_they_exist(mushroom):
    result = learn(mushroom, "class", folds=0)
    assert result
    assert result.rules["errors"].sum() == 0
    assert "exact on all 5,644" in repr(result)
    assert not learn(mushroom, "class", folds=0, max_conditions=2)


@pytest.mark.parametrize("flipped", [0, 0.002])
@pytest.mark.parametrize(("low", "high"), [(900, np.inf), (30, 31.5)])
def test_a_rare_class_behind_a_threshold_or_in_a_band_is_found(low, high, flipped):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.lognormal(4, 1.2, (23_000, 2)), columns=["amount", "other"])
    truth = frame["amount"].between(low, high).to_numpy()
    result = learn(frame[:3000], truth[:3000] ^ (rng.random(3000) < flipped), folds=0)
    assert metrics.f1_score(truth[3000:], result.predict(frame[3000:])) > 0.93


def test_exact_rules_do_not_win_by_leaving_out_the_conflicting_rows():
    cells = [("mixed", 1)] * 24 + [("mixed", 0)] * 6 + [("pure", 1)] * 10
    cells += [(word, 0) for word in "pqrs"] * 240
    frame = pd.DataFrame(cells, columns=["word", "label"])
    assert learn(frame, "label", folds=0).predict(frame[:1]).tolist() == [1]


def test_no_rule_names_an_id(caplog):
    rng = np.random.default_rng(0)
    frame, labels = noisy(rng, 300)
    frame["ticket"] = np.where(np.arange(300) < 8, "shared", [f"T{i}" for i in range(300)])
    labels[:8] = 1
    assert not learn(frame, labels, folds=0).rules["rule"].str.contains("ticket").any()
    assert "column 'ticket' looks like ids" in caplog.text


@settings(max_examples=12)
@given(rngs, st.integers(2, 3))
def test_whole_weights_give_the_rules_of_repeated_rows(rng, n_classes):
    frame, labels = noisy(rng, 150, n_classes)
    frame = frame.assign(y=labels, cart=[[*rng.choice(40, 2)] for _ in labels])
    counts = rng.integers(0, 4, len(frame))
    weighted = learn(frame.assign(n=counts), "y", weights="n", folds=0)
    repeated = learn(frame.loc[rng.permutation(frame.index.repeat(counts))], "y", folds=0)
    assert weighted.rules.equals(repeated.rules)
    assert weighted.predict_proba(frame).equals(repeated.predict_proba(frame))


def test_other_weights_count_only_beside_each_other():
    frame, labels = noisy(np.random.default_rng(0), 300)
    plain = learn(frame, labels, folds=0)
    assert learn(frame, labels, weights=[1 / 300] * 300, folds=0).rules.equals(plain.rules)
    assert learn(frame, labels, weights=[1e300] * 300, folds=0).rules.equals(plain.rules)
    tilted = learn(frame, labels, weights=np.where(labels, 0.9, 0.1), folds=0)
    assert tilted.assignment.sum() > plain.assignment.sum()


def test_every_form_of_baskets_gives_the_same_scorecard():
    rng = np.random.default_rng(0)
    matrix = rng.random((600, 30)) < 0.2
    labels = pd.Series((matrix[:, 0] | matrix[:, 1] & matrix[:, 2]) ^ (rng.random(600) < 0.05))
    labels = labels.astype(object).mask(np.arange(600) < 50)
    baskets = [np.flatnonzero(row).tolist() for row in matrix]
    result = learn(baskets, labels, folds=0)
    assert {"0", "1 and 2"} <= set(result.rules["rule"])
    assert result.assignment.notna().all()
    for form in (sparse.csr_array(matrix), dd.from_pandas(pd.DataFrame(matrix), npartitions=2)):
        assert learn(form, labels, folds=0).rules.equals(result.rules)


@pytest.mark.parametrize("verb", [separate, learn])
@pytest.mark.parametrize("kind", [list, set, frozenset, np.array])
def test_a_column_of_lists_may_stand_beside_others(verb, kind):
    carts = [["tea", "jam"], ["tea"], ["jam"], ["bun"], None] * 8
    orders = pd.DataFrame({"cart": [c and kind(c) for c in carts], "total": [5, 50] * 20})
    labels = [bool(c) and "tea" in c and t > 9 for c, t in zip(carts, orders["total"], strict=True)]
    result = TableSeparation.from_json(verb(orders, labels).to_json())
    assert "cart has tea and total > 5" in set(result.rules["rule"])
    new = pd.DataFrame({"total": [60, 60, 1], "cart": [["new", "tea"], [], ["tea"]]})
    assert list(result.predict(new)) == [True, False, False]
    with pytest.raises(InputError, match="column 'cart' is a column of lists"):
        result.predict(new.assign(cart="tea"))


def test_the_report_leads_with_the_scores_and_survives_saving(heart):
    _, result = heart
    lines, scores = repr(result).splitlines(), result.scores["accuracy"]
    assert f"{scores['rules']:.1%}" in lines[0]
    assert f"always answering absent gets {160 / 297:.1%}" in lines[0]
    assert len(lines) <= 30
    assert all(
        sum(line.endswith(f"  {rule}") for line in lines) == 1 for rule in result.rules["rule"]
    )
    saved = TableSeparation.from_json(result.to_json())
    assert (repr(saved), saved._repr_html_()) == (repr(result), result._repr_html_())
    assert saved.scores.equals(result.scores)


@pytest.mark.parametrize("n_classes", [2, 6])
def test_users_text_stays_text_in_the_notebook_and_the_picture(n_classes):
    names = [f"<b>${i}^$" for i in range(n_classes)]
    result = learn([[f"<i>{name}"] for name in names] * 9, names * 9, folds=2)
    assert "<i>" not in result._repr_html_()
    assert "&lt;i&gt;" in result._repr_html_()
    ax = plot.rules(result)
    ax.figure.canvas.draw()
    assert sum("<i>" in label.get_text() for label in ax.get_yticklabels()) == n_classes - 1


@pytest.mark.parametrize(("rare", "folds"), [(3, 3), (1, 2)])
def test_a_small_class_gets_fewer_folds(rare, folds, caplog):
    result = learn([["a"]] * 20 + [["b"]] * rare, ["x"] * 20 + ["y"] * rare, folds=np.int64(5))
    assert f"class 'y' has only {rare} row" in caplog.text
    assert f"{folds}-fold" in repr(TableSeparation.from_json(result.to_json()))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": [1, -2, 1, 1]}, "row 1 has the weight -2"),
        ({"weights": [1, 1, None, 1]}, "row 2 has no weight"),
        ({"weights": [1, 1, 1, "many"]}, "row 3 has the weight 'many'"),
        ({"weights": [0, 0, 0, 0]}, "all weights are zero"),
        ({"weights": [1, 0, 1, 0]}, "weight above 0 hold only one class"),
        ({"weights": [1]}, "4 rows, but there are 1 weights"),
        ({"weights": "n"}, "no column 'n'"),
        ({"max_conditions": 0}, "max_conditions must be .* at least 1"),
        ({"max_len": 0}, "max_len"),
        ({"folds": 1}, "folds must be at least 2"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        learn(pd.DataFrame({"x": range(4), "y": list("abab")}), "y", **options)


def test_the_report_lists_the_thresholds_of_a_column_together_and_ascending():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.integers(1000, size=(6000, 2)), columns=["u", "v"])
    result = learn(frame, frame.sum(axis=1) + rng.logistic(0, 120, 6000) > 1000, max_len=1, folds=0)
    for part in repr(result).split("(start)")[1:]:
        rules = [(name, int(cut)) for name, cut in re.findall(r"([uv]) [<=>]+ (\d+)", part)]
        assert len(rules) > 4
        assert rules == sorted(rules, key=lambda rule: (rule[0] != rules[0][0], rule[1]))


def test_with_a_rare_class_the_report_leads_with_what_the_top_tenth_holds():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"alarm": np.arange(4000) % 5 == 0})
    labels = np.where(rng.random(4000) < np.where(frame["alarm"], 0.2, 0.01), "fraud", "fine")
    result = TableSeparation.from_json(learn(frame, labels).to_json())
    share = re.search(r"tenth holds (\d+)% of class fraud", repr(result).splitlines()[0])[1]
    half_of_the_alarms = frame["alarm"][labels == "fraud"].mean() / 2
    assert int(share) / 100 == pytest.approx(half_of_the_alarms, abs=0.02)
    assert f"holds {share}% of class fraud" in plot.rules(result).get_title()
