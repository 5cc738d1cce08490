import gc
import os
import sys

import pytest
from click.testing import CliRunner

from sbml_wr.cli import main

os.environ["MPLBACKEND"] = "agg"
# No test may reach the live service, or the user's cache. This scheme opens no socket.
os.environ["SBML_WR_BIOMODELS_URL"] = "unset://"
os.environ["SBML_WR_CACHE"] = os.devnull
pytest.register_assert_rewrite("support")


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """The command, in this process and in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, input=None):
        return CliRunner().invoke(main, [*map(str, arguments)], input, catch_exceptions=False)

    return invoke


def pytest_collection_finish():
    """Keep the collector from walking thousands of tests and their libraries again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def _recursion_limit():
    """mypy and other libraries raise it, which would hide a limit from a later test."""
    limit = sys.getrecursionlimit()
    yield
    sys.setrecursionlimit(limit)
