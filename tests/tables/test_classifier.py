import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.tree import DecisionTreeClassifier
from sklearn.utils.estimator_checks import parametrize_with_checks

from fca_sep import SeparationClassifier, TableSeparation
from tests import oracles


@parametrize_with_checks([SeparationClassifier()])
def test_the_estimator_contract(estimator, check):
    check(estimator)


def noisy(n, seed):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame(rng.normal(size=(n, 4)), columns=list("abcd"))
    frame["word"] = rng.choice(["p", "q", "r", None], n)
    signal = frame["a"] + frame["b"] + (frame["word"] == "p")
    return frame, np.where(signal + rng.normal(size=n) > 0, "high", "low")


@pytest.mark.parametrize("n", [500, 5000])
def test_noise_is_tolerated_with_far_fewer_rules_than_a_tree_has_leaves(n):
    (frame, labels), (fresh, truth) = noisy(n, 0), noisy(2000, 1)
    model = SeparationClassifier().fit(frame, labels)
    tree = DecisionTreeClassifier(random_state=0).fit(pd.get_dummies(frame), labels)
    assert model.score(fresh, truth) > tree.score(pd.get_dummies(fresh), truth) + 0.03
    assert len(model.rules_) < tree.get_n_leaves() / 2


def test_a_rare_class_is_not_given_up():
    rng = np.random.default_rng(0)
    matrix = rng.random((20_000, 30)) < 0.15
    truth = matrix[:, :15].reshape(-1, 5, 3).all(axis=2).any(axis=1)
    model = SeparationClassifier().fit(matrix, truth ^ (rng.random(20_000) < 0.002))
    assert model.score(matrix, truth) == 1
    assert len(model.rules_) < 15


def test_clean_labels_get_pure_rules(mushroom):
    labels = mushroom.pop("class")
    model = SeparationClassifier(n_jobs=2).fit(mushroom, labels)
    assert (model.learner_, model.rules_["errors"].sum(), model.score(mushroom, labels)) == (
        "exact",
        0,
        1,
    )


@pytest.mark.parametrize("max_error", ["auto", 0.2])
def test_predictions_are_the_documented_vote_and_survive_saving(max_error):
    (frame, labels), (fresh, _) = noisy(300, 0), noisy(200, 1)
    model = SeparationClassifier(max_error=max_error, max_rules=8).fit(frame, labels)
    sums = pd.DataFrame([model.intercept_] * len(fresh), columns=model.classes_)
    for rule in model.rules_.itertuples():
        sums[rule.label] += rule.weight * oracles.holds(fresh, rule.conditions)
    odds = np.exp(sums.to_numpy())
    assert len(model.rules_) <= 8
    assert model.predict_proba(fresh) == pytest.approx(odds / odds.sum(axis=1, keepdims=True))
    saved = TableSeparation.from_json(model.to_separation().to_json())
    assert list(saved.predict(fresh)) == list(model.predict(fresh)) == list(sums.idxmax(axis=1))
    assert saved.explain(fresh).equals(model.explain(fresh))


@pytest.mark.filterwarnings("ignore:The least populated class")
def test_it_works_in_pipelines_and_searches(zoo):
    labels = zoo.pop("class")
    pipeline = make_pipeline(OneHotEncoder(handle_unknown="ignore"), SeparationClassifier())
    assert cross_val_score(pipeline, zoo, labels, cv=3).mean() > 0.85
    search = GridSearchCV(SeparationClassifier(max_error=0), {"max_rules": [1, None]}, cv=3)
    assert search.fit(zoo, labels).best_params_ == {"max_rules": None}
