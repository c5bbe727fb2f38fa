"""The pages without a browser: every tab of every example, and who counts as local."""

import tomllib

import pytest
from streamlit.testing.v1 import AppTest

from stratapp.examples import EXAMPLES
from stratapp.ui.visitor import is_own_machine
from stratcore.intake import limits
from tests.support import ROOT


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_tab_of_an_example(example):
    app = AppTest.from_file(ROOT / "streamlit_app.py", default_timeout=120)
    app.query_params["example"] = example
    for tab in [each.label for each in app.run().tabs]:
        app.session_state["depth"] = tab
        assert not app.run().exception
        assert not app.error
    assert any('class="answer' in each.proto.body for each in app.get("html"))
    assert not app.session_state["visit"].work.unsaved


@pytest.mark.parametrize(
    ("address", "headers", "own"),
    [
        ("127.0.0.1", {"Host": "localhost:8501", "Origin": "http://localhost:8501"}, True),
        ("::1", {"Host": "[::1]:8501"}, True),
        ("0.0.0.0", {"Host": "localhost"}, False),
        (None, {"Host": "localhost"}, False),
        ("127.0.0.1", {"Host": "localhost", "X-Forwarded-For": "192.0.2.1"}, False),
        ("127.0.0.1", {"Host": "app.example"}, False),
        ("127.0.0.1", {"Host": "127.0.0.1:8501", "Origin": "https://app.example"}, False),
        ("127.0.0.1", {"Host": "["}, False),
    ],
)
def test_who_is_on_their_own_machine(address, headers, own):
    assert is_own_machine(address, headers) == own


def test_the_checkout_and_the_package_have_the_same_safe_settings():
    checkout, package = (
        tomllib.loads((ROOT / path).read_text("utf-8"))
        for path in (".streamlit/config.toml", "stratapp/launch/defaults.toml")
    )
    assert checkout == package
    assert (package["server"]["address"], package["browser"]["gatherUsageStats"]) == ("127.0.0.1", False)
    assert package["server"]["maxUploadSize"] * limits.MEGABYTE == limits.MAX_UPLOAD_BYTES
