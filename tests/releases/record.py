"""What users of a release rely on. Run as a script, it records that for the fca_sep on the path.

It uses only what the first release offers.
"""

import inspect
import pickle
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import fca_sep
from fca_sep.cli.main import cli

BASKETS = [["tea", "jam"], ["tea", "bun", "jam"], ["bun"], ["tea", "milk"], ["milk", "bun"]]
KINDS = ["sweet", "sweet", "plain", "drink", "plain"]


def orders(seed):
    """A table with every common kind of column, and labels that follow from it."""
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(
        {
            "price": rng.integers(1, 9, 60) / 4,
            "shop": rng.choice(["north", "south", "web", None], 60),
            "gift": rng.random(60) < 0.4,
            "size": pd.Categorical(rng.choice(list("SML"), 60), list("SML"), ordered=True),
            "day": pd.Timestamp("2024-03-01") + pd.to_timedelta(rng.integers(4, size=60), "D"),
        }
    )
    is_late = (table["day"] > "2024-03-02") & (table["shop"] == "web") | (table["size"] == "L")
    return table, np.where(
        table["gift"] & (table["price"] > 1), "back", np.where(is_late, "late", "ok")
    )


def plain(values):
    return [None if pd.isna(value) else str(value) for value in values]


def ask_table(result):
    rules = result.rules
    return plain(result.predict(orders(1)[0])), plain(rules["label"]), rules["support"].tolist()


def ask_baskets(result):
    return plain(result.predict([*BASKETS, ["jam", "salt"]])), result.method


def ask_classifier(model):
    rows = orders(1)[0]
    shares = model.predict_proba(rows).round(6).tolist()
    return plain(model.predict(rows)), shares, plain(model.classes_), len(model.explain(rows))


def ask_context(context):
    return context.objects, context.attributes, context.to_frame().to_numpy().tolist()


def ask_lattice(lattice):
    atoms = list(lattice.upper_covers(lattice.bottom))
    return len(atoms), lattice.leq(atoms[0], lattice.top), lattice.join(atoms) == lattice.top


def ask_separation(result):
    return bool(result), result.sets, result.closure_calls, plain(result.to_series())


def ask_system(system):
    first, *_, last = system.ground
    separation = fca_sep.greedy_separation(system, [first], [last])
    return system.close([first, last]), ask_separation(separation)


def ask_climb(result):
    return result.ideal_top.intent, result.filter_bottom.extent, result.side_of(result.ideal_top)


def concepts():
    return fca_sep.ConceptLattice(fca_sep.Context.from_baskets(BASKETS))


def climb():
    lattice = concepts()
    return fca_sep.lattice_separation(lattice, *([lattice.object_concept(g)] for g in (0, 4)))


def points():
    return fca_sep.AlphaClosure(np.random.default_rng(0).normal(size=(40, 2)))


#: How to make each sample, and what to ask it. Of these a later version may find better ones.
SEARCHED = {
    "rules for a table": (lambda: fca_sep.separate(*orders(0)), ask_table),
    "rules for baskets": (lambda: fca_sep.separate(BASKETS, KINDS), ask_baskets),
    "classifier": (lambda: fca_sep.SeparationClassifier().fit(*orders(0)), ask_classifier),
}
#: These follow from their definitions, so every version makes the same.
DEFINED = {
    "context": (lambda: fca_sep.Context.from_baskets(BASKETS), ask_context),
    "scaled context": (lambda: fca_sep.Context.from_frame(orders(0)[0]), ask_context),
    "concept lattice": (concepts, ask_lattice),
    "concept": (lambda: concepts().object_concept(0), lambda x: (x.extent, x.intent)),
    "itemset lattice": (
        lambda: fca_sep.ClosedItemsetLattice(BASKETS, min_count=2),
        lambda lattice: (lattice.closure(["jam"]), lattice.support(["tea"])),
    ),
    "powerset": (lambda: fca_sep.PowersetLattice(range(4)), ask_lattice),
    "atoms": (lambda: fca_sep.SubsumptionLattice(4), ask_lattice),
    "diamond": (lambda: fca_sep.ExplicitLattice(nx.DiGraph(["0a", "0b", "a1", "b1"])), ask_lattice),
    "lattice separation": (climb, ask_climb),
    "graph": (lambda: fca_sep.GeodesicClosure(nx.petersen_graph()), ask_system),
    "points": (points, ask_system),
    "galois": (lambda: fca_sep.GaloisClosure(concepts().context), ask_system),
    "intervals": (lambda: fca_sep.IntervalClosure(fca_sep.PowersetLattice(range(3))), ask_system),
    "margin": (lambda: fca_sep.margin_separation(points(), [0], [1]), ask_separation),
}
SAMPLES = SEARCHED | DEFINED


def public_things():
    """Each public function, class and member, by its dotted name."""
    things = {"df.fca": type(pd.DataFrame().fca)}
    for prefix, module in ("", fca_sep), ("plot.", fca_sep.plot):
        things |= {prefix + name: getattr(module, name) for name in module.__all__}
    for name, owner in [*things.items()]:
        if inspect.isclass(owner):
            ours = [kind for kind in owner.__mro__ if kind.__module__.startswith("fca_sep")]
            members = {*(m for kind in ours for m in (*vars(kind), *inspect.get_annotations(kind)))}
            things |= {f"{name}.{m}": getattr(owner, m, None) for m in members if m[0] != "_"}
    return things


def arguments(thing):
    """The public parameters, each as (name, kind, whether it is required)."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):  # no function, or a built-in one
        return []
    return [(p.name, p.kind, p.default is p.empty) for p in parameters if p.name[0] != "_"]


def flags():
    """Each spelling of a flag, with the choices that it takes and whether it takes a value."""
    return {
        (name, spelling, choice, not getattr(flag, "is_flag", False))
        for name, command in cli.commands.items()
        for flag in command.params
        for spelling in (*flag.opts, *flag.secondary_opts)
        for choice in (None, *getattr(flag.type, "choices", ()))
    }


def record():
    made = {name: make() for name, (make, _) in SAMPLES.items()}
    return {
        "source": fca_sep.__file__,
        "arguments": {name: arguments(thing) for name, thing in public_things().items()},
        "flags": flags(),
        "answers": {name: SAMPLES[name][1](sample) for name, sample in made.items()},
        "pickles": {name: pickle.dumps(sample) for name, sample in made.items()},
        "saved": {name: each.to_json() for name, each in made.items() if hasattr(each, "to_json")},
    }


if __name__ == "__main__":
    Path(sys.argv[1]).write_bytes(pickle.dumps(record()))
