"""What docs/architecture.md says of the folders. ``make lint`` checks the direction of imports."""

from collections import Counter
from importlib import import_module

import pytest

from rotplan.network import rules as network_rules
from rotplan.verify import rules as verify_rules
from tests.shuttle import ROOT

MOST_MODULES = 15


def rule_modules(package):
    """A rule is a file or a folder. The folder ``dated`` holds several."""
    top = ROOT / "rotplan" / package / "rules"
    paths = [*top.glob("[!_]*"), *top.glob("dated/[!_]*")]
    return [".".join(path.relative_to(ROOT).with_suffix("").parts) for path in paths if path.name != "dated"]


def rule_files(package):
    return sorted(module.rpartition(".")[2] for module in rule_modules(package))


@pytest.mark.parametrize("top", ["rotplan", "tests", "benchmarks"])
def test_no_folder_holds_too_many_modules(top):
    counts = Counter(path.parent for path in (ROOT / top).rglob("*.py"))
    assert counts
    assert {folder: count for folder, count in counts.items() if count > MOST_MODULES} == {}


def test_a_rule_has_the_same_name_in_the_builder_and_in_the_check():
    assert rule_files("network") == rule_files("verify") != []


def test_the_builder_takes_each_rule_once():
    used = [type(rule).__module__.replace(".dated", "").split(".")[3] for rule in network_rules.RULES]
    assert sorted(used) == rule_files("network")


def test_the_check_takes_each_rule_once():
    written = [import_module(module).RULE for module in rule_modules("verify")]
    assert Counter(verify_rules.RULES) == Counter(written)
