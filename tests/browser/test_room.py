"""What a class needs of the app: links that bring a chart back, Back, and a page that fits the projector."""

from playwright.sync_api import expect

from sample_networks import TITLES, load


def is_open(user, tab):
    expect(user.page.get_by_role("tab", name=tab)).to_have_attribute("aria-selected", "true")


def test_the_link_holds_the_settings_and_back_takes_one_press(visit):
    user = visit()
    entries = user.page.evaluate("history.length")
    user.choose("Network", "Sioux Falls")
    user.tick("Change from the baseline")
    user.choose("Paths", "From 1 to 24")
    user.click("Paths", "tab")
    explore = user.page.url

    user.click("Convergence", "link")
    user.choose("Stop on", "The step")
    user.slide("c-SRAM γ", "ArrowLeft")
    user.sees("c-SRAM 34,")
    user.choose("Cap", "300")
    user.tick("Step size (1/β)")
    user.sees("Last step sizes")
    convergence = user.page.url
    assert "explore.tab" not in convergence
    assert entries == 2 and user.page.evaluate("history.length") == 3  # a blank tab, Explore and Convergence

    user.page.go_back()
    is_open(user, "Paths")
    user.settle()
    assert user.page.url == explore

    other = visit(explore)
    is_open(other, "Paths")
    other.click("Network", "tab")
    other.sees("No load differs from the baseline")
    other.sees("→ 24:")
    other.page.goto(convergence)
    other.sees("Last step sizes")
    other.tick("Residual")
    other.sees("c-SRAM 34,")
    expect(other.page.get_by_role("combobox", name="Cap")).to_have_value("300")


def test_settings_that_a_link_gets_wrong_fall_back(visit):
    user = visit("?explore.tab=None&explore.show=7&explore.pair=[1]")
    is_open(user, "Network")
    user.sees("Widths are riders an hour")


def test_each_samples_headline_and_diagram_fit_a_projector(visit):
    user = visit()

    def fits():
        for part in (".st-key-figures", ".js-plotly-plot"):
            expect(user.page.locator(part).first).to_be_in_viewport(ratio=1)
        assert user.page.get_by_test_id("stMain").evaluate("main => main.scrollTop") == 0

    for name, title in TITLES.items():
        user.choose("Network", title)
        fits()
        if name != "city":  # a change adds a row to the figures
            user.slide("Demand", "ArrowLeft")
            user.sees("Changed from the baseline")
            fits()


def test_the_papers_networks_have_every_control_and_the_solvers_curve_in_view(visit):
    user = visit()
    for name in ("example-1", "paradox-2", "sioux-falls"):
        user.choose("Network", TITLES[name])
        user.slide("γ", "ArrowLeft")
        sidebar = user.page.get_by_test_id("stSidebar")
        expect(sidebar).to_contain_text("c-SRAM converged in")
        sliders = sidebar.get_by_test_id("stSlider")
        expect(sliders).to_have_count(len(load(name).frequency) + 4)  # with θ, demand, η and γ
        for part in (*sliders.all(), sidebar.get_by_alt_text("The residual at each iteration")):
            expect(part).to_be_in_viewport(ratio=1)
