import pkgutil
import sys

import pytest

import fca_sep


@pytest.fixture
def widget(zoo, monkeypatch):
    widget = zoo.fca.browse("class")
    monkeypatch.setattr(widget, "sent", [], raising=False)
    monkeypatch.setattr(widget, "send", widget.sent.append)
    return widget


def test_a_move_in_the_page_shows_in_rows_and_concept(widget, zoo):
    def ask(**request):
        widget._handle_custom_msg({"id": 7, "request": request}, [])
        return widget.sent.pop()

    (card,) = ask(do="search", query="legs > 4")["answer"]["cards"]
    assert ask(do="go", items=card["items"])["id"] == 7
    assert widget.rows.equals(zoo.index[zoo["legs"] > 4])
    assert widget.concept == zoo.drop(columns="class").fca.lattice().attribute_concept("legs>4")
    assert "no known action" in ask(do="fly")["error"]


def test_setting_the_concept_moves_the_page(widget, zoo):
    lattice = zoo.drop(columns="class").fca.lattice()
    for x in lattice.object_concept("wasp"), lattice.bottom:
        widget.concept = x
        assert (widget.concept, set(widget.rows)) == (x, x.extent)
    assert widget.sent == [{"moved": True}] * 2


def test_a_concept_of_other_data_is_refused(widget, zoo):
    with pytest.raises(fca_sep.InputError, match="of other data"):
        widget.concept = zoo.drop(columns="class")[:50].fca.lattice().attribute_concept("milk")
    with pytest.raises(fca_sep.InputError, match="did you mean 'milk'"):
        widget.concept = ["mlik"]


def test_without_the_extra_the_error_names_it(zoo, monkeypatch):
    monkeypatch.setitem(sys.modules, "anywidget", None)
    with pytest.raises(ImportError, match="pip install anywidget"):
        fca_sep.browse(zoo)


def test_no_import_can_put_a_module_in_the_place_of_a_public_function():
    modules = {module.name for module in pkgutil.iter_modules(fca_sep.__path__)}
    assert "browser" in modules
    assert "browse" in fca_sep.__all__
    assert not modules & set(fca_sep.__all__)
