import enum
import io
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from matplotlib.figure import Figure

from fca_sep import Concept, Context, SeparationClassifier, learn, plot, separate
from tests.releases.record import BASKETS, KINDS, orders
from tests.strategies import rngs
from tests.tables import frames


class Grade(enum.Enum):
    """Labels that JSON cannot hold."""

    LOW, HIGH = 0, 1


def with_lists():
    table, labels = orders(0)
    table["cart"] = [["tea"] if label == "late" else [("jam", 1)] for label in labels]
    return table, labels


RESULTS = {
    "exact": (with_lists, separate),
    "scorecard": (with_lists, lambda *table: learn(*table, max_conditions=2, folds=2)),
    "baskets": (lambda: (BASKETS, KINDS), separate),
    "conflicts": (lambda: ([["a"], ["a"], ["b"], []], ["x", "y", "y", None]), separate),
    "witness": (lambda: ([["a"], ["b"], ["a", "b"], []], list("xxyy")), separate),
    "any labels": (lambda: ([["a"], ["b"]], list(Grade)), separate),
}


def names_in(thing):
    """What its pickle names outside other libraries. Contexts and concepts pickle themselves."""
    stream, names = io.BytesIO(), set()

    class Writer(pickle.Pickler):
        def persistent_id(self, value):
            return "context" if isinstance(value, Context | Concept) else None

    class Reader(pickle.Unpickler):
        def persistent_load(self, _):
            return Context.from_baskets([[]])

        def find_class(self, module, name):
            if module.partition(".")[0] in ("fca_sep", "scipy", "sklearn"):
                names.add(f"{module}.{name}")
            return super().find_class(module, name)

    Writer(stream).dump(thing)
    Reader(io.BytesIO(stream.getvalue())).load()
    return names


def copy_of(thing):
    return pickle.loads(pickle.dumps(thing))


@pytest.fixture(params=RESULTS)
def found(request):
    make, verb = RESULTS[request.param]
    data, labels = make()
    return data, verb(data, labels)


def test_a_pickle_of_a_result_names_only_its_public_class(found):
    _, result = found
    assert len(result.rules)  # which is now cached, and holds conditions
    assert names_in(result) == {"fca_sep.TableSeparation"}


def test_an_unpickled_result_has_lost_nothing(found):
    data, result = found
    copy = copy_of(result)
    assert (repr(copy), bool(copy), copy.witness) == (repr(result), bool(result), result.witness)
    for ask in (
        lambda r: r.rules,
        lambda r: r.assignment,
        lambda r: r.conflicts,
        lambda r: r.votes(data),
        lambda r: r.predict_proba(data),
        lambda r: pd.DataFrame(r.scores),
    ):
        assert ask(copy).equals(ask(result))
    axes = [plot.rules(each, ax=Figure().subplots()) for each in (copy, result)]
    ours, theirs = ([image.get_array().tolist() for image in ax.images] for ax in axes)
    assert ours == theirs


@settings(max_examples=10)
@given(rngs)
def test_rules_on_columns_of_any_type_predict_the_same_when_unpickled(rng):
    frame, steps = frames.random_frame(rng, 30, frames.some_columns(rng)), rng.integers(9, size=30)
    frame["zoned"] = pd.Timestamp("2024-03-30", tz="CET") + pd.to_timedelta(steps, "D")
    frame["month"] = pd.period_range("2024-01", periods=9, freq="M")[steps]
    frame["wait"], frame["endless"] = pd.to_timedelta(steps, "h"), np.where(steps, steps, -np.inf)
    for column in frame:
        result = separate(frame[[column]], frames.labels_for(rng, frame[[column]]))
        assert copy_of(result).votes(frame).equals(result.votes(frame))


@pytest.mark.parametrize("make", [with_lists, lambda: (BASKETS, KINDS)])
def test_a_classifier_pickles_as_its_public_class_and_plain_data(make):
    data, labels = make()
    model = SeparationClassifier(max_len=2)
    assert copy_of(model).get_params() == model.get_params()
    copy = copy_of(model.fit(data, labels))
    assert names_in(model) == {"fca_sep.SeparationClassifier"}
    assert copy.rules_.equals(model.rules_)
    assert np.array_equal(copy.predict_proba(data), model.predict_proba(data))
    assert np.array_equal(copy.feature_importances_, model.feature_importances_)
