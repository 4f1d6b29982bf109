from playwright.sync_api import expect


def test_a_new_input_does_not_wait_for_stale_work(visit):
    user = visit("convergence?network=sioux-falls&convergence.stop_on=residual&convergence.cap=10000")
    user.page.get_by_text("Iterations for each η and γ").click()
    expect(user.page.get_by_role("progressbar")).to_be_visible()
    user.choose("Network", "Paradox network II")
    user.sees("is quickest at")
    assert "network=paradox-2" in user.page.url


def test_it_fits_a_phone(visit):
    user = visit("convergence?convergence.cap=100&convergence.steps=true&convergence.demand=true", width=390)
    user.sees("from the lowest demand to the highest")
    assert user.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
