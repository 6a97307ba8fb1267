import pytest

from fca_sep import InputError
from fca_sep.io.graphs import node_labels, read_graph, without_directions
from fca_sep.io.labels import read_labels
from fca_sep.io.options import Options
from tests.io.samples import GRAPHS, PATH, lengths


def edges(path, **options):
    graph = read_graph(path, None, Options(wanted="graph", **options))
    return sorted("-".join(sorted(edge[:2])) for edge in graph.edges)


@pytest.mark.parametrize("name", GRAPHS)
def test_every_format_gives_the_same_graph(name, saved):
    path = saved(GRAPHS[name], "file.txt")
    graph = read_graph(path, "km", Options())
    assert (lengths(graph), sorted(graph), graph.is_directed()) == (PATH, list("abcd"), False)
    assert edges(path) == ["a-b", "b-c", "c-d"]


@pytest.mark.parametrize(
    "content",
    [
        "this,that\n1,2\n2,3\n",
        "A path\nfrom to\n1 2\n2 3\n",
        "#source target\n1 2\n#1 3\n2 3 # the last\n",
        "3\n1 2\n2 3\n",
        "0 1 0\n1 0 1\n0 1 0\n",
        ",1,2,3\n1,,X,\n2,X,,X\n3,,X,\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n",
        "*Vertices 3\n*Edges\n1 2\n2 3\n",
        "(1, 2)\n(2, 3)\n",
    ],
)
def test_numbered_vertices_make_the_same_path(content, saved):
    assert edges(saved(content)) == ["1-2", "2-3"]


@pytest.mark.parametrize("delimiter", ", \t")
def test_a_vertex_may_start_with_the_mark_of_a_comment(delimiter, saved, caplog):
    path = saved("# who uses what\n#oak,ann\nbob,#oak\n#fir,cy\n".replace(",", delimiter))
    assert edges(path) == ["#fir-cy", "#oak-ann", "#oak-bob"]
    assert "skipped 1 comment line" in caplog.text
    labels = saved("# a remark\n#oak p\nann q\n", "labels.txt")
    assert read_labels(labels, ["ann", "#oak"], "vertex", None) == ["q", "p"]


def test_a_first_line_that_joins_nothing_else_gets_a_note(saved, caplog, shell):
    path = saved("person,friend\nann,bob\nbob,cy\n")
    assert (len(edges(path)), len(edges(path, header=1))) == (3, 2)
    assert "--header 1" in caplog.text
    assert edges(saved("n1,n2\nn3,n4\n")) == ["n1-n2", "n3-n4"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2 3 4\n2 1 5\n3 1\n", "adjacency list.*--layout edges"),
        ("x,y,kind\n0.5,1.5,p\n0.7,1.1,q\n", "fractions"),
        ("plot,a,b,c,d\np,1,2,3,4\nq,1,2,3,5\n", "5 columns"),
        ("town,a,b,c\na,0,far,0\nb,1,0,1\nc,0,1,0\n", "as a matrix does"),
        (",x,y,z\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "cross table"),
        ("a -> b\nb -> c\n", "'->'.*--drop 2"),
        ("<html>\n<p>a b</p>\n</html>\n", "HTML"),
        ("graph {\na -- b\n}\n", "DOT"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: Pajek has a vertex from 1 to 2"),
        ("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n1 1\n", "square"),
    ],
)
def test_what_is_no_graph_is_refused(content, message, saved, shell):
    with pytest.raises(InputError, match=message):
        edges(saved(content))


def test_options_choose_the_layout_and_the_columns(saved):
    assert edges(saved("a -> b\nb -> c\n"), drop="2") == ["a-b", "b-c"]
    assert edges(saved("0 1\n1 0\n")) == ["0-1"]
    assert edges(saved("0 1\n1 0\n"), layout="matrix") == ["1-2"]
    assert edges(saved("0 1 0\n1 0 1\n0 1 0\n"), layout="edges") == ["0-1"]


def test_graphml_defaults_label_vertices(saved):
    key = '<key id="y" attr.name="kind" attr.type="string"><default>p</default></key><graph '
    text = GRAPHS["a.graphml"].replace("<graph ", key, 1)
    text = text.replace('<node id="d"/>', '<node id="d"><data key="y">q</data></node>')
    assert node_labels(read_graph(saved(text), None, Options()), "kind") == list("pppq")


def test_a_gml_number_keeps_its_exponent(saved):
    text = GRAPHS["a.gml"].replace("20e-1", "3e-07").replace('"a"', '"1e5"')
    assert lengths(read_graph(saved(text), "km", Options()))[frozenset(["1e5", "b"])] == 3e-07


@pytest.mark.parametrize("content", [",a,b\na,0,9\nb,1,0\n", ",a,b\na,0,1\nb,9,0\n"])
def test_both_of_two_opposite_arcs_outlast_their_directions(content, saved):
    graph = read_graph(saved(content), "km", Options())
    assert graph.is_directed()
    assert sorted(km for *_, km in without_directions(graph).edges(data="km")) == [1, 9]


@pytest.mark.parametrize(
    "content",
    [
        "*Vertices 4 2\n*Matrix\n1 1\n0 1\n",
        "*Vertices 4 2\n*Matrix\n0 0 1 1\n0 0 0 1\n1 0 0 0\n1 1 0 0\n",
        '*Vertices 4\n*Edges :1 "road"\n*Edges :2 "rail"\n*Edges\n1: 1 3 2.5\n2: 1 4\n2:2 4\n',
        "*Vertices 4\n*Edgeslist\n1: 1 3 4\n2: 4 2\n",
        "%%MatrixMarket matrix coordinate real symmetric\n4 4 5\n"
        "3 1 1\n4 1 2\n4 2 1\n2 1 inf\n4 3 nan\n",
    ],
)
def test_two_modes_relations_and_infinite_lengths_give_the_plain_edges(content, saved):
    assert edges(saved(content)) == ["1-3", "1-4", "2-4"]
    assert not read_graph(saved(content), None, Options()).is_directed()


@pytest.mark.parametrize(
    "content", ["Elm,oak\nOak,yew\n", "*Vertices 2\n1 Oak\n2 oak\n*Edges\n1 2"]
)
def test_vertices_that_differ_only_in_case_are_pointed_out(content, saved, caplog):
    assert {"Oak", "oak"} <= set(read_graph(saved(content), None, Options()))
    assert "kept apart: 'Oak', 'oak'" in caplog.text


@pytest.mark.parametrize("names", [["elm", "oak", "yew"], [1, 2, 3]])
@pytest.mark.parametrize(
    "content",
    [
        "tree,side,seen\nA,2,May\nC,1,\n",
        "A,2,May\nC,1,June\n",
        "tree,seen,class\nA,May,2\nC,June,1\n",
        "label,tree\n2,A\n1,C\n",
        ",tree,side\n0,A,2\n1,C,1\n",
        "Trees\nExported:,2024-03-01\n\ntree,side\nA,2\nC,1\n",
        "Trees,,\n,A,2\n,C,1\n",
    ],
)
def test_labels_are_found_beside_other_columns_and_below_titles(content, names, saved):
    path = saved(content.replace("A", str(names[0])).replace("C", str(names[2])))
    assert read_labels(path, names, "vertex", None) == ["2", None, "1"]


@pytest.mark.parametrize(
    "content", ["p,elm\nq,yew\n", "side;tree\np;elm\nq;yew\n", "p elm\nq yew\n"]
)
def test_labels_may_stand_before_their_names(content, saved):
    assert read_labels(saved(content), ["elm", "oak", "yew"], "vertex", None) == ["p", None, "q"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("tree,side\n9,p\n1,q\n", "line 2: unknown vertex '9'"),
        ("8,1\n9,2\n", "line 1: unknown vertex '8'"),
        ("1,p\n2,q,old\n", "line 2: expected just a vertex and its label"),
        ("tree,side\n1,p\n2,q,old\n", "line 3: expected just"),
    ],
)
def test_a_slip_in_a_file_of_labels_is_not_taken_for_a_layout(content, message, saved):
    with pytest.raises(InputError, match=message):
        read_labels(saved(content), [1, 2, 3], "vertex", None)
