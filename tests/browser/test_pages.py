"""The served and the exported page in Chromium, against the library's answers."""

import csv
import re
from xml.etree import ElementTree

import pandas as pd
import pytest

import fca_sep
from fca_sep import ConceptLattice
from fca_sep.cli.main import main

MARKUP = "</script><b>"


def settled(page):
    page.wait_for_selector(".fca-root:not([aria-busy]) .fca-centre")
    return page


def click(page, selector):
    page.locator(selector).first.click()
    return settled(page)


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
        settled(page)


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def sizes(page, selector):
    return [int(re.sub(r"\D", "", text)) for text in texts(page, f"{selector} .fca-rows")]


def intent(page):
    return set(texts(page, ".fca-chip .fca-text"))


def cover_sizes(page, side):
    """Those of all pages."""
    covers, onward = f".fca-{side} .fca-card:not(.fca-shortcut)", f"[data-key={side}-next]:enabled"
    found = sizes(page, covers)
    while page.locator(onward).count():
        found += sizes(click(page, onward), covers)
    return found


@pytest.fixture
def animals(zoo):
    return zoo.drop(columns="legs")[~zoo.index.duplicated()]


def test_each_click_shows_a_cover_with_the_covers_of_the_library(visit, serve, animals):
    lattice = ConceptLattice(flags := animals.drop(columns="class"))
    page, x = settled(visit(serve(flags).address)), lattice.top
    for calls, side in enumerate(["below", "below", "below", "above"], 1):
        covers = {"above": [*lattice.upper_covers(x)], "below": [*lattice.lower_covers(x)]}
        assert sizes(page, ".fca-centre") == [len(x.extent)]
        assert set(texts(page, "tbody th")) <= x.extent
        assert f" {2 * calls} cover calls" in page.text_content(".fca-cost")
        for where, listed in covers.items():
            assert cover_sizes(page, where) == sorted((len(y.extent) for y in listed), reverse=True)
        (size, *_) = sizes(page, f".fca-{side}")
        x = lattice.concept(attributes=intent(click(page, f".fca-{side} .fca-card")))
        assert x in covers[side]
        assert (x.intent, len(x.extent)) == (intent(page), size)


def test_search_removal_history_and_keys_move_as_they_say(visit, serve, animals):
    page = settled(visit(serve(animals, "class").address))
    for query in "AQUA", "preda":
        press(page, "/")
        page.keyboard.type(query)
        page.keyboard.press("Enter")
        page.wait_for_selector(f".fca-chosen :text('{query}')")
    both = animals.query("aquatic == 1 and predator == 1")
    assert sizes(page, ".fca-centre") == [len(both)]
    counts = page.locator(".fca-centre .fca-bar *").evaluate_all("all => all.map(x => x.title)")
    assert set(counts) == {f"{name}: {n}" for name, n in both["class"].value_counts().items()}
    assert intent(click(page, "[aria-label='Remove aquatic']")) == {"predator"}
    press(page, "[")
    assert intent(page) == {"aquatic", "predator"}
    assert intent(click(page, "[data-key=forward]")) == {"predator"}
    press(page, "Home")
    offered = sizes(page, ".fca-below")
    press(page, "ArrowDown", "ArrowRight", "Enter")
    assert sizes(page, ".fca-centre") == [offered[1]] != [offered[0]]


def test_a_class_leads_to_a_pure_concept_and_the_climb_to_a_maximal_one(visit, serve, animals):
    page = settled(visit(serve(animals, "class").address))
    click(page, ".fca-choice:has-text('bird')")
    assert texts(page, ".fca-below [data-pure] .fca-text")[0] == "feathers"
    for _ in range(3):
        click(page, ".fca-below .fca-card >> nth=0")
    start = intent(page)
    page.click("[data-key=climb]")
    page.wait_for_selector("text=every step up lets in")
    lattice = ConceptLattice(animals.drop(columns="class"))
    top = lattice.concept(attributes=intent(page))
    classes = [set(animals.loc[[*x.extent], "class"]) for x in (top, *lattice.upper_covers(top))]
    assert top.intent < start
    assert [each == {"bird"} for each in classes] == [True] + [False] * (len(classes) - 1)


def test_a_climb_can_be_stopped(visit, serve):
    frame = pd.DataFrame({"x": range(30)})
    server = serve(frame, frame["x"] < 29)
    server.walk.go([server.walk.table.texts.index("x <= 0")])
    page = settled(visit(server.address))
    page.click("[data-key=climb]")
    page.click("button:text('Stop')")
    page.wait_for_selector("button:text('Climb')")
    stopped = sizes(page, ".fca-centre")
    page.wait_for_timeout(600)  # longer than any pause between two steps
    assert [1] < stopped == [len(server.walk.here.extent)] < [29]


def test_each_rule_is_a_place_with_its_rows(visit, serve, mushroom):
    result = fca_sep.separate(mushroom, "class")
    page = settled(visit(serve(mushroom, "class", result).address))
    for number, rule in enumerate(result.rules.itertuples()):
        click(page, f".fca-rules button >> nth={number}")
        assert texts(page, ".fca-rules .fca-text")[number] == f"{rule.label}: {rule.rule}"
        assert sizes(page, ".fca-centre") == [rule.support]
        assert page.text_content(".fca-centre .fca-share") == f"✓ all {rule.label}"


def test_a_small_class_is_chosen_from_a_list(visit, serve):
    baskets = [[f"item{k}"] for k in range(9) for _ in range(10 - k)]
    page = settled(visit(serve(baskets, [f"class of {item}" for (item,) in baskets]).address))
    page.select_option("select", label="class of item8")
    assert texts(settled(page), ".fca-below .fca-text")[0] == "item8"


def test_names_stay_text_in_the_served_page(visit, serve):
    frame = pd.DataFrame({f"c{MARKUP}": [f"v{MARKUP}", "w"]}, index=[f"r{MARKUP}", "s"])
    labels = [f"a{MARKUP}", "b"]
    server = serve(frame, labels, fca_sep.separate(frame, labels), title=f"</title>{MARKUP}")
    page = click(settled(visit(server.address)), ".fca-below .fca-card")
    assert intent(page) == {f"c{MARKUP} = v{MARKUP}"}
    assert texts(page, "tbody tr > *") == [f"r{MARKUP}", f"a{MARKUP}", f"v{MARKUP}"]
    assert page.title() == page.text_content(".fca-title") == f"</title>{MARKUP}"
    assert not page.locator("b:empty, b b, .fca-text b:not(.fca-rules b)").count()


@pytest.fixture
def exported(tmp_path, visit):
    """The page of a small lattice, and that lattice."""
    rows = [["name", MARKUP, "$x$", "<!--"], [f"r{MARKUP}", "X", "X", ""], ["s", "", "X", "X"]]
    with (tmp_path / "in.csv").open("w", newline="") as file:
        csv.writer(file).writerows([*rows, ["t", "X", "", ""], ["u", "", "", "X"]])
    with pytest.raises(SystemExit, match="0"):
        main(["lattice", str(tmp_path / "in.csv"), "--export", str(tmp_path / "out.html")])
    lattice = ConceptLattice(fca_sep.read_context(tmp_path / "in.csv"))
    assert {MARKUP, "$x$", "<!--"} == set(lattice.context.attributes)
    return visit((tmp_path / "out.html").as_uri()), lattice


def test_a_dot_shows_its_concept_and_lights_its_ideal_and_filter(exported):
    page, lattice = exported
    concepts, lit = [], []
    for dot in page.locator(".fca-dot circle").all():
        dot.click()
        sides = (texts(page, f".fca-{side} .fca-chip") for side in ("extent", "intent"))
        concepts.append(fca_sep.Concept(*sides))
        lit.append(page.locator(".fca-dot").evaluate_all("all => all.map(x => x.dataset.role)"))
    assert sorted(concepts, key=hash) == sorted(lattice, key=hash)
    for x, roles in zip(concepts, lit, strict=True):
        for y, role in zip(concepts, roles, strict=True):
            assert (role == "ideal", role == "filter", role == "chosen") == (y < x, x < y, x == y)


def test_a_dragged_dot_stays_below_its_filter_and_is_saved_where_it_is(exported):
    page, lattice = exported
    dot = page.locator(".fca-dot[aria-label='$x$']")
    before = dot.get_attribute("transform")
    dot.locator("circle").hover()
    page.mouse.down()
    page.mouse.move(200, 1)
    page.mouse.up()
    with page.expect_download() as download:
        page.click("text=Save as SVG")
    picture = ElementTree.parse(download.value.path()).getroot()
    assert before != dot.get_attribute("transform") in {x.get("transform") for x in picture.iter()}
    edges = picture.findall("{*}g/{*}line")
    assert len(edges) == lattice.to_networkx().number_of_edges()
    assert all(float(edge.get("y1")) > float(edge.get("y2")) for edge in edges)
    assert all(edge.get("stroke").startswith("rgb") for edge in edges)
    assert set(picture.itertext()) == {*lattice.context.objects, *lattice.context.attributes}
