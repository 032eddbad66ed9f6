"""A report as its reader sees it, without a browser."""

import html
import json
import re

from gridwright._output.report.page import render_report


def report_html(results, **more):
    named = results if isinstance(results, dict) else {"baseline": results}
    return render_report(named, {}, more.get("failures", {}), more.get("proof"))


def report_text(results, **more):
    main = report_html(results, **more).partition("<main>")[2].partition("</main>")[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", main)).split())


def charts(results):
    """The views of each chart, by its title."""
    page = report_html(results)
    titles = re.findall(r'<figure class="chart[^>]*><header><h3>(.*?)</h3>', page)
    data = json.loads(re.search(r'id="charts">(.*?)</script>', page)[1])
    return {html.unescape(title): each["views"] for title, each in zip(titles, data, strict=True)}
