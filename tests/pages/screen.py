"""The app without a browser, used by its labels. A step costs a fifth of one in Chromium.

It serves for what the script decides. Layout, focus, keys, history and reconnecting need tests/browser.
"""

import html
import itertools
import json
import re
from pathlib import Path
from unittest import mock

import streamlit as st
from streamlit.testing.v1 import AppTest
from streamlit.testing.v1.element_tree import TESTING_KEY

from tests.support import ROOT

_serials = itertools.count(1)


def _as_read(source):
    run_on = re.sub(r"</?(b|span|sup)\b[^>]*>", "", source)
    return " ".join(html.unescape(re.sub(r"</?[a-z][^>]*>", " ", run_on)).split())


def _label(node):
    return _as_read(getattr(node, "label", None) or "")


class Screen:
    def __init__(self, **address):
        self._visit(address)

    def _visit(self, address):
        self.app = AppTest.from_file(ROOT / "streamlit_app.py", default_timeout=120)
        self.app.query_params.update(address)
        self._opened = {}  # tabs and folds, whose state AppTest does not send back
        self._run()

    def _run(self, **typed):
        for key, value in self._opened.items():
            self.app.session_state[key] = value
        with mock.patch.object(st, "download_button", wraps=st.download_button) as offered:
            if typed:
                (states := self.app._tree.get_widget_states()).widgets.add(**typed)
                self.app._run(states)
            else:
                self.app.run()
        self._downloads = {call.args[0]: call.args[1] for call in offered.call_args_list}
        assert not self.app.exception

    def reload(self):
        self._visit(dict(self.app.query_params))

    @property
    def text(self):
        parts = []
        for node in self.app._tree:
            proto = getattr(node, "proto", None)
            if spec := getattr(proto, "spec", ""):  # a chart
                parts.append(json.dumps(json.loads(spec), ensure_ascii=False))
            body = getattr(proto, "body", "")
            parts += [_label(node), "" if body.startswith("<style>") else _as_read(body)]
        return " ".join(filter(None, parts))

    def sees(self, *texts):
        shown = self.text
        assert [text for text in texts if text not in shown] == [], shown[:3000]

    def widget(self, label, *kinds):
        within = next((node for node in self.app._tree if node.type == "dialog"), self.app._tree)
        found = [node for node in within if node.type in kinds and _label(node) == label]
        assert found, f"no {label!r} in: {self.text[:3000]}"
        return found[0]

    def click(self, label):
        found = self.widget(label, "button", "checkbox")
        found.set_value(True if found.type == "button" else not found.value)
        self._run()

    def fill(self, label, value):
        self.widget(label, "text_input", "text_area", "number_input").set_value(value)
        self._run()

    def choose(self, label, *options):
        for option in options:
            box = self.widget(label, "selectbox", "multiselect", "radio", "button_group")
            shown = option if option in box.options else next(each for each in box.options if option in each)
            # AppTest takes values, and formats them. Here the option is given as it is shown.
            formats, chosen = self.app.session_state[TESTING_KEY], object()
            formats[box.id] = lambda value, as_was=formats[box.id], shown=shown, chosen=chosen: (
                shown if value is chosen else as_was(value)
            )
            box.set_value([*box.value, chosen] if box.type == "multiselect" else chosen)
            self._run()

    def type_cell(self, stratum, position, text):
        """Sends what the 2x2 tables send."""
        components = (node.proto for node in self.app._tree if node.type == "bidi_component")
        tables = next(each for each in components if each.component_name == "count_tables")
        edit = {"serial": next(_serials), "kind": "set", "stratum": stratum, "position": position, "text": str(text)}
        typed = {"epoch": json.loads(tables.json)["epoch"], "edits": [edit]}
        self._run(id=tables.id, json_value=json.dumps({"typed": typed}))

    def download(self, label):
        content = self._downloads[label]
        return content() if callable(content) else content

    def upload(self, path):
        self.app.file_uploader[0].set_value((Path(path).name, Path(path).read_bytes(), "application/octet-stream"))
        self._run()

    def analyse_file(self, path, exposure, outcome, *by):
        self.upload(path)
        self.choose("Exposure", exposure)
        self.choose("Outcome", outcome)
        self.choose("Stratify by", *by)

    def example(self, title):
        menu = self.widget("Examples", "menu_button")
        menu.click(next(each for each in menu.options if title in each))
        self._run()

    def tab(self, title, key="depth"):
        self._opened[key] = title
        self._run()

    def unfold(self, label):
        self._opened[f"fold {label}"] = True
        self._run()

    def go(self, title):
        pages = self.app._registered_pages
        self.app._page_hash = next(key for key, page in pages.items() if page["page_name"] == title)
        self._run()

    def save(self, name=None):
        self.click("Save")
        if name:
            self.fill("Name", name)
        self.click("Save")
