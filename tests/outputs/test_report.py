import csv
import os
import re
import shutil
import subprocess

import pytest

import gridwright as gw
from gridwright import batch
from gridwright.output import write_report, write_result
from gridwright_server.engine import solve
from tests.support.folders import read_rows, write_rows

TRICKS = {
    "Coast": "</script><img src=x onerror=console.error(1)>",
    "Gorge Dam": "=1+1",
    "Capital": '<a href="https://example.invalid">@x</a>',
}


@pytest.fixture
def results(example):
    for path in example.rglob("*.csv"):
        write_rows(path, [[TRICKS.get(cell, cell) for cell in row] for row in read_rows(path)])
    dataset = gw.read_study(example, settings={"modeltype": "RMIP", "VoLL": 60}).dataset.replace(name="<b>Plan</b>")
    return {"baseline": solve(dataset), "baseline~without_=1+1": solve(batch.without_plant(dataset, "=1+1"))}


def test_no_name_becomes_a_formula(results, tmp_path):
    write_result(results["baseline"], tmp_path / "out", epm=True)
    cells = {cell for path in (tmp_path / "out").glob("*.csv") for row in read_rows(path) for cell in row}
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "@"))]


def test_each_file_reads_back_as_its_table(results, tmp_path):
    result = results["baseline"]
    days = [day.replace(name=f'{day.name}, "wet"\r\nor dry') for day in result.timeline.days]
    prices = [result.prices[0].replace(price_usd_per_mwh=()), *result.prices[1:]]
    result = result.model_copy(update={"timeline": result.timeline.replace(days=days), "prices": prices})
    result.write_csv(tmp_path)
    for name in ("prices", "dispatch", "balances", "hourly_flows", "zones"):
        with (tmp_path / f"{name}.csv").open(newline="", encoding="utf-8") as file:
            written = list(csv.DictReader(file))
        expected = [{key: "" if cell is None else str(cell) for key, cell in row.items()} for row in result.table(name)]
        assert written == expected != []


@pytest.mark.slow
def test_the_report_draws_every_view_in_a_browser_with_no_error(results, tmp_path):
    browser = shutil.which("chromium") or shutil.which("google-chrome")
    if browser is None and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    path = tmp_path / "report.html"
    write_report(results, path, samples=results, failures={"<i>broken</i>": "<script>console.error(2)</script>"})
    visit_all = """<script>for (const menu of document.querySelectorAll("select"))
        for (let i = menu.length - 1; i >= 0; i--) {
        menu.selectedIndex = i; menu.dispatchEvent(new Event("change")); }
        console.info("fetched", performance.getEntriesByType("resource").length,
            "injected", document.querySelectorAll("main img, main i, h1 b, svg text a").length);
        </script></body>"""
    path.write_text(visit_all.join(path.read_text(encoding="utf-8").rsplit("</body>", 1)), encoding="utf-8")
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [
        browser,
        *flags,
        f"--user-data-dir={tmp_path / 'profile'}",
        "--enable-logging=stderr",
        "--dump-dom",
        path.as_uri(),
    ]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=True)
    assert re.findall(r'CONSOLE.*?\] "(.*?)"', done.stderr) == ["fetched 0 injected 0"]
    assert done.stdout.count('class="plot js-plotly-plot"') == done.stdout.count('<figure class="chart') >= 18
