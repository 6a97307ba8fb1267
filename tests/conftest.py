import os
import sysconfig
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

import fca_sep

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


def pytest_configure(config):
    # Workers and subprocesses would each compile anew the bytecode that pip has not.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    for source in Path(fca_sep.__file__).parent.rglob("*.pyx"):
        built = source.with_suffix(sysconfig.get_config_var("EXT_SUFFIX"))
        if not built.exists() or built.stat().st_mtime < source.stat().st_mtime:
            stale = f"{source} changed since it was compiled; run pip install -e ."
            config.issue_config_time_warning(pytest.PytestWarning(stale), stacklevel=1)


@pytest.fixture(scope="session")
def datasets():
    return Path(__file__).parent.parent / "datasets"


@pytest.fixture
def mushroom(datasets):
    return pd.read_csv(datasets / "mushroom.csv")


@pytest.fixture
def zoo(datasets):
    return pd.read_csv(datasets / "zoo.csv", index_col="animal")
