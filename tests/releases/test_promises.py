"""Programs written for a release keep working, and what it saved or pickled still loads."""

import io
import os
import pickle
import shutil
import subprocess
import sys
import zipfile
from inspect import Parameter
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from fca_sep import TableSeparation, plot
from tests.releases import record

HERE = Path(__file__).parent
LINES = (HERE / "releases.txt").read_text(encoding="utf-8").splitlines()
RELEASES = [line for line in LINES if line and not line.startswith("#")]


@pytest.fixture(scope="module", params=RELEASES)
def release(request, tmp_path_factory):
    """The record of a release, made by its own code in another process."""
    commit, folder = request.param, tmp_path_factory.mktemp("release")
    command = ["git", "-C", HERE.parent.parent, "archive", "--format=zip", commit, "fca_sep"]
    export = shutil.which("git") and subprocess.run(command, capture_output=True)
    if not export or export.returncode:
        pytest.skip(f"release {commit} was NOT checked: that needs git and a clone with history")
    zipfile.ZipFile(io.BytesIO(export.stdout)).extractall(folder)
    if (build := folder / "fca_sep" / "native" / "build.py").exists():  # the first two used Numba
        subprocess.run([sys.executable, build], check=True)
    environment = os.environ | {"PYTHONPATH": str(folder), "NUMBA_DISABLE_JIT": "1"}
    subprocess.run([sys.executable, record.__file__, folder / "out"], env=environment, check=True)
    recorded = pickle.loads((folder / "out").read_bytes())
    assert Path(recorded["source"]).is_relative_to(folder)
    return recorded


def broken_calls(old, new):
    """The parameters for which a call that suited `old` fails with `new`."""

    def named(parameters, *kinds):
        return [name for name, kind, _ in parameters if kind in kinds]

    def required(parameters):
        fixed = named(parameters, *by_place, Parameter.KEYWORD_ONLY)
        return {name for name, _, is_required in parameters if is_required and name in fixed}

    by_place = Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD
    by_name = Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY
    places = named(new, *by_place)
    broken = {name for k, name in enumerate(named(old, *by_place)) if places[k : k + 1] != [name]}
    if not named(new, Parameter.VAR_KEYWORD):
        broken |= {*named(old, *by_name, Parameter.VAR_KEYWORD)} - {*named(new, *by_name)}
    if not named(new, Parameter.VAR_POSITIONAL):
        broken |= {*named(old, Parameter.VAR_POSITIONAL)}
    return broken | required(new) - required(old)


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        (lambda a, b=0, c=1, *, d=2, e=3: 0, set()),
        (lambda b, a=0, *, c=1: 0, {"a", "b"}),
        (lambda a, *, b=0, c=1: 0, {"b"}),
        (lambda a, b=0, *, renamed=1: 0, {"c"}),
        (lambda a, b=0, *, c, d: 0, {"c", "d"}),
    ],
)
def test_changes_that_break_a_call_are_seen(new, broken):
    old = record.arguments(lambda a, b=0, *, c=1: 0)
    assert broken_calls(old, record.arguments(new)) == broken


def test_its_names_and_arguments_are_still_there(release):
    things = record.public_things()
    assert release["arguments"].keys() - things.keys() == set()
    broken = {
        name: broken_calls(old, record.arguments(things[name]))
        for name, old in release["arguments"].items()
    }
    assert {name: found for name, found in broken.items() if found} == {}


def test_its_commands_and_flags_are_still_there(release):
    assert release["flags"] - record.flags() == set()


@pytest.mark.parametrize("name", record.SAMPLES)
def test_its_programs_still_run(release, name):
    make, ask = record.SAMPLES[name]
    answer, expected = ask(make()), release["answers"][name]
    assert answer == expected if name in record.DEFINED else len(answer[0]) == len(expected[0])


@pytest.mark.parametrize("name", record.SAMPLES)
def test_its_pickles_answer_as_they_did(release, name):
    ask = record.SAMPLES[name][1]
    assert ask(pickle.loads(release["pickles"][name])) == release["answers"][name]


@pytest.mark.parametrize("name", record.SEARCHED)
def test_its_pickles_can_be_pickled_again_and_drawn(release, name):
    again = pickle.loads(pickle.dumps(pickle.loads(release["pickles"][name])))
    assert record.SAMPLES[name][1](again) == release["answers"][name]
    result = again if isinstance(again, TableSeparation) else again.to_separation()
    assert plot.rules(result, ax=Figure().subplots()).get_yticklabels()


def test_its_saved_separations_answer_as_they_did(release):
    assert len(release["saved"]) == 2
    for name, text in release["saved"].items():
        ask = record.SAMPLES[name][1]
        assert ask(TableSeparation.from_json(text)) == release["answers"][name]
