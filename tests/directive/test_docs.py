"""The docs' account of the directive is current."""

import re

from gateway.directive.states import diagram
from tests.support.process import ROOT


def test_the_state_diagram_is_the_tables():
    assert f"```mermaid\n{diagram()}\n```" in (ROOT / "docs/sessions.md").read_text(), diagram()


def test_every_clause_in_the_docs_has_a_test_named_for_it_and_the_reverse():
    clauses = (ROOT / "docs/directive.md").read_text().partition("\n## ")[0]
    rows = re.findall(r"^\| ([ABC]\.\d\S*) \|", clauses, re.MULTILINE)
    tests = "".join(path.read_text() for path in ROOT.glob("tests/*/test_*.py"))
    named = re.findall(r"def test_([abc]_\d\w*?)__", tests)

    assert {re.sub(r"\W+", "_", row.lower()).strip("_") for row in rows} == set(named)
