import numpy as np
import pytest
from hypothesis import given

from fca_sep import InputError, as_text, factorize
from tests.strategies import contexts


def grecond(matrix):
    """The paper's algorithm, step by step."""

    def concept(attributes):
        extent = matrix[:, attributes].all(axis=1)
        intent = matrix[extent].all(axis=0)
        return uncovered[np.ix_(extent, intent)].sum(), extent, intent

    uncovered = matrix.copy()
    while uncovered.any():
        value, extent, intent = 0, None, np.zeros(matrix.shape[1], bool)
        while not intent.all():
            options = [concept([*np.flatnonzero(intent), j]) for j in np.flatnonzero(~intent)]
            if (best := max(options, key=lambda option: option[0]))[0] <= value:
                break
            value, extent, intent = best
        uncovered[np.ix_(extent, intent)] = False
        yield set(np.flatnonzero(extent)), set(np.flatnonzero(intent))


@given(contexts(most_rows=14, most_columns=10))
def test_the_factors_are_those_of_grecond_and_multiply_back_to_the_context(case):
    matrix, context = case
    factors, product = factorize(context), np.zeros_like(matrix)
    assert list(zip(factors["extent"], factors["intent"], strict=True)) == list(grecond(matrix))
    for extent, intent, covered in factors.to_numpy():
        product[np.ix_(list(extent), list(intent))] = True
        assert covered == product.sum() / matrix.sum()
    assert np.array_equal(product, matrix)


def test_either_limit_gives_the_first_factors(zoo):
    whole = factorize(zoo)
    assert factorize(zoo, k=3).equals(whole[:3])
    assert factorize(zoo, coverage=0.9).equals(whole[: (whole["covered"] < 0.9).sum() + 1])


@pytest.mark.parametrize("options", [{"k": 0}, {"coverage": 90}, {"coverage": 0}])
def test_bad_limits_are_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        factorize([["a"]], **options)


def test_as_text_words_sets_and_leaves_the_rest():
    factors = factorize({2: ["b", "a\n"], 10: ["b", "a\n"]})
    assert as_text(factors).to_numpy().tolist() == [["{2, 10}", r"{a\n, b}", 1.0]]
    assert factors["extent"][0] == {2, 10}
