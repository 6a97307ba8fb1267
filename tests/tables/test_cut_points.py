import ast
import pickle
import re
from functools import partial

import numpy as np
import pandas as pd
import pytest

from fca_sep import InputError, SeparationClassifier, contrast_itemsets, learn, separate


def houses(n=300):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"area": rng.uniform(20, 200, n).round(), "age": rng.integers(90, size=n)})
    return frame.assign(price=(frame["area"] * rng.normal(1000, 60, n)).round(2))


def classifier(frame, label, **options):
    model = SeparationClassifier(**options).fit(frame.drop(columns=label), frame[label])
    return model.to_separation()


def thresholds(result, column):
    return {c.value for rule in result.rules["conditions"] for c in rule if c.column == column}


@pytest.mark.parametrize("verb", [learn, separate, partial(separate, fewest=True), classifier])
@pytest.mark.parametrize("noise", [0, 0.1])
def test_a_column_keeps_just_the_thresholds_that_it_was_given(verb, noise):
    frame = houses()[["area"]].assign(side=np.arange(300) % 60)
    is_flipped = (np.random.default_rng(1).random(300) < noise) & (frame["side"] < 20)
    frame["y"] = frame["area"].between(60.5, 150.5) ^ is_flipped
    cuts = [60.4321, 150.4567]
    assert thresholds(verb(frame, "y", bins={"area": cuts}), "area") == set(cuts)


def test_a_number_of_bins_caps_the_thresholds_of_learn():
    frame = houses()
    result = learn(frame, "price", bins={"price": [9e4]}, folds=0)
    capped = learn(frame, frame.pop("price") > 9e4, bins=1, folds=0)
    assert len(thresholds(capped, "area")) == 1 <= len(thresholds(result, "area"))


@pytest.mark.parametrize("verb", [learn, separate, classifier])
def test_a_cut_label_gives_classes_in_the_order_of_its_intervals(verb):
    frame = houses()
    result = verb(frame, "price", bins={"price": [120_000, 60_000]})
    names = ["price <= 60000", "60000 < price <= 120000", "price > 120000"]
    assert list(result.predict_proba(frame).columns) == names
    truth = pd.cut(frame["price"], [0, 60_000, 120_000, np.inf], labels=names)
    assert (result.predict(frame) == truth.astype(str)).mean() > 0.9


def test_the_classifier_scores_against_the_cut_label():
    frame = houses()
    prices = frame.pop("price")
    model = SeparationClassifier(bins={"price": [60_000, 120_000]}).fit(frame, prices)
    truth = model.classes_[np.digitize(prices, [60_000, 120_000], right=True)]
    accuracy = (model.predict(frame) == truth).mean()
    assert pickle.loads(pickle.dumps(model)).score(frame, prices) == accuracy > 0.9


@pytest.mark.parametrize("verb", [learn, separate, contrast_itemsets])
@pytest.mark.parametrize(("n", "digits"), [(60, 2), (60, 0), (2000, -3)])
def test_a_quantity_is_refused_with_cut_points_that_work(verb, n, digits):
    frame = houses(n).round({"price": digits})
    with pytest.raises(InputError, match="the label 'price' is a quantity") as refusal:
        verb(frame, "price")
    bins = ast.literal_eval(re.search(r"bins=(\{.*\})", str(refusal.value))[1])
    shares = pd.cut(frame["price"], [0, *bins["price"], np.inf]).value_counts(normalize=True)
    assert list(shares) == pytest.approx([1 / 3] * 3, abs=0.05)


def test_the_classifier_cuts_a_column_rather_than_labels_of_the_same_name():
    frame = houses()[["area"]]
    model = SeparationClassifier(bins={"area": [100.5]}).fit(frame, frame["area"] > 100)
    assert list(model.classes_) == [False, True]


def test_the_classifier_leaves_a_continuous_target_to_scikit_learn():
    with pytest.raises(ValueError, match="Unknown label type"):
        classifier(houses(), "price")


@pytest.mark.parametrize(
    "labels",
    [
        np.arange(60),
        np.arange(600) % 120,
        np.arange(400) % 40 * 7 + 100,
        np.arange(40) % 10 / 2,
        pd.Categorical(np.arange(30) * 1.5),
    ],
)
def test_numbers_that_name_classes_are_classes(labels):
    assert separate([[f"item {label}"] for label in labels], pd.Series(labels))
