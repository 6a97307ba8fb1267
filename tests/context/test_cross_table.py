import xml.etree.ElementTree as ET

import concepts
import numpy as np
import pytest
from hypothesis import given

from fca_sep import Context, InputError
from tests.strategies import matrices

SHOP = Context.from_matrix([[1, 1], [1, 0]], ["ann", "bob b"], ["tea", "red jam"])


@given(matrices(least=1))
def test_what_is_printed_reads_back_here_and_in_concepts(matrix):
    n, m = matrix.shape
    context = Context.from_matrix(matrix, [f"g {g}" for g in range(n)], "abcdef"[:m])
    assert Context.from_string(str(context)) == context
    assert Context.from_string(context.to_concepts().tostring()) == context
    if matrix.any(axis=1).all():  # concepts misreads a row without a cross
        assert concepts.Context.fromstring(str(context)) == context.to_concepts()


@pytest.mark.parametrize(
    "text",
    [
        "\n      |tea|red jam|\n  ann| X | X |  # a remark\n# another\n  bob b|x|  |\n",
        "| who | tea | red jam |\n|:--|:-:|--:|\n| ann | ✓ | 1 |\n| bob b | yes | no |",
        "who | tea | red jam\n--- | --- | ---\nann | X | X\nbob b | X |",
        "```md\n| | tea | red jam |\n|-|-|-|\n| ann | X | X |\n| bob b | X | |\n```",
        "|   | tea | red jam |\n| ann | X | X |\n| bob b | X | . |",
        "\n    ,tea,red jam\n    ann,X,X\n    bob b,X,\n    ",
        "\ttea\tred jam\nann\tX\tX\nbob b\tX\t\n",
        "B\n\n2\n2\n\nann\nbob b\ntea\nred jam\nXX\nX.\n",
    ],
)
def test_every_way_to_type_a_table_gives_the_same_context(text):
    assert Context.from_string(text) == SHOP


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" |a|b|\ng|X|\nh|X|X|", "ragged: the row 'g' has 1 cell, but the header names 2"),
        (" |a|b|\ng|X|X|X|", "ragged: the row 'g' has 3 cells"),
        (" |a|b|\ng|X|X|\nh", "ragged: the row 'h' has 0 cells"),
        (" |a|b|\ng|X|2|", "'g' has '2' under 'b'"),
        (" |a||\ng|X|X|", "attribute 2 .* has no name"),
        ("|a|b|\n|-|-|\n|X| |\n| |X|", "must name every row"),
        ("|a|b|\n|-|-|\n|1|0|\n|1|1|", "must name every row"),
        ("A title\n |a|\n-|-|\ng|X|", "typed table"),
        ("shop.cxt", "read a file with read_context"),
        ("", "no cross table"),
        (None, "not a NoneType"),
    ],
)
def test_a_bad_typed_table_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        Context.from_string(text)


def test_a_large_context_is_cut_and_says_so():
    context = Context.from_matrix(np.ones((500, 300)), attributes=[f"item {j}" for j in range(300)])
    lines = str(context).splitlines()
    assert len(lines) < 50 < max(map(len, lines)) < 110
    assert lines[-1] == "[500 objects × 300 attributes]"
    assert context._repr_html_().count("<td") < 2000
    assert context.to_latex().count(r"\times") == 500 * 300
    with pytest.raises(InputError):
        Context.from_string(str(context))


def test_names_stay_text():
    objects, attributes = ["<script>a|b", "\x1b[2J"], ["$x$ & 5%", "東京"]
    context = Context.from_matrix(np.eye(2), objects, attributes)
    headers = [cell.text for cell in ET.fromstring(context._repr_html_()).iter("th")]
    assert headers == [None, *attributes, "<script>a|b", r"\x1b[2J"]
    assert Context.from_string(str(context)).objects == ("<script>a|b", r"\x1b[2J")
    assert r" & \$x\$ \& 5\% & 東京 \\" in context.to_latex()
