"""What only a browser can show of Compare and its report."""

from playwright.sync_api import expect

from explorer.planning.compare.report import report
from solver_core import ComparisonTable, solve
from tests.builders import network

CUT_OFF = """labels => labels.filter(label => {
    const box = label.getBoundingClientRect(), frame = label.closest('svg').getBoundingClientRect();
    return box.left < frame.left || box.right > frame.right;
}).map(label => label.textContent)"""
SPARE_WIDTH = "charts => charts.map(chart => chart.clientWidth - chart.querySelector('.main-svg').clientWidth)"


def test_the_table_is_in_view_and_a_report_draws_offline_with_names_as_text(visit, tmp_path):
    user = visit("compare?network=paradox-2&f.L5=2")
    expect(user.page.locator(".options table").first).to_be_in_viewport(ratio=1)
    expect(user.page.get_by_role("button", name="Report (HTML)")).to_be_in_viewport(ratio=1)

    name = "</script><img/src=x>"
    scenario = network({name: (6, f"{name} 5 B")}, [(name, "B", 90)])
    table = ComparisonTable({"Baseline": solve(scenario), name: solve(scenario.with_frequencies({name: 8}))})
    (tmp_path / "report.html").write_bytes(report(table, {name: [name]}))
    user.page.goto((tmp_path / "report.html").as_uri())
    charts = user.page.locator(".js-plotly-plot")
    expect(charts).to_have_count(2)
    assert name in user.page.inner_text("body")
    assert user.page.locator("img").count() == 0
    assert charts.evaluate_all(SPARE_WIDTH) == [0, 0]


def test_a_reports_bar_labels_fit_on_a_phone(visit, tmp_path):
    user = visit("compare?network=paradox-2&f.L5=2", width=390)
    (tmp_path / "report.html").write_bytes(user.download("Report (HTML)"))
    user.page.goto((tmp_path / "report.html").as_uri())
    expect(user.page.locator(".bartext").first).to_be_visible()
    assert user.page.locator(".bartext").evaluate_all(CUT_OFF) == []
