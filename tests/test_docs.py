"""The manual's commands and snippets run, and its references are complete."""

import os
import re
import sys
from dataclasses import fields
from pathlib import Path

import pytest

from gridwright._checks.texts import WARNING_TEXTS
from gridwright._study.layout import ENERGY_ATTRIBUTES, LAYOUTS, PLANT_ATTRIBUTES
from gridwright._study.settings import SETTINGS
from gridwright_server.settings import Settings
from tests.conftest import ROOT
from tests.support.equations import CASES
from tests.support.servers import output

PAGES = {path.name: path for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}
TEXTS = {name: path.read_text(encoding="utf-8") for name, path in PAGES.items()}
RUNNABLE = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def run(command, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return output(*command, cwd=folder, env=os.environ | {"PATH": path})


@pytest.mark.slow
@pytest.mark.parametrize("page", [name for name, text in TEXTS.items() if RUNNABLE.search(text)])
def test_the_snippets_of_a_page_run_in_order(page, tmp_path):
    for language, code in RUNNABLE.findall(TEXTS[page]):
        run(["bash", "-ec", code] if language == "sh" else [sys.executable, "-c", code], tmp_path)


@pytest.mark.slow
def test_the_demo_prints_what_the_readme_shows():
    printed = run(["make", "demo"], ROOT)
    assert re.search(r"Optimal plan: [\d,]+", printed)[0] in TEXTS["README.md"]


def test_the_python_example(tmp_path):
    assert re.search(r"Solar park: [1-9]\d+ MW", run([sys.executable, ROOT / "examples/build_dataset.py"], tmp_path))


@pytest.mark.parametrize(
    ("pages", "names"),
    [
        (["formulation.md"], CASES),
        (PAGES, [*WARNING_TEXTS, *LAYOUTS, *PLANT_ATTRIBUTES, *ENERGY_ATTRIBUTES]),
        (PAGES, SETTINGS),
        (["service.md"], [each.name.replace("_", "-") for each in fields(Settings)]),
    ],
    ids=["equations", "tables and warnings", "study settings", "server settings"],
)
def test_the_reference_names_everything(pages, names):
    assert [name for name in names if not any(re.search(f"`{name}[`=]", TEXTS[page]) for page in pages)] == []


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    targets = [target for target in re.findall(r"\]\(([^)#]*)", TEXTS[page]) if not target.startswith("http")]
    assert [target for target in targets if not (PAGES[page].parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES)
def test_anchors_lead_to_a_heading(page):
    for target, anchor in re.findall(r"\]\(([^):#]*)#([^)]*)\)", TEXTS[page]):
        headings = re.findall(r"^#+ (.*)", TEXTS[Path(target).name or page], re.MULTILINE)
        assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
