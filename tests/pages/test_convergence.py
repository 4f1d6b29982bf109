import pytest


def test_the_race_on_the_papers_network(open_app):
    app = open_app("convergence").press("Use Sioux Falls")
    assert "c-SRAM 201, c-MSA over 1,000 (not converged), f-SRAM 41" in app.text
    app.choose("Stop on", "The step")
    assert "c-SRAM 72, c-MSA 768, f-SRAM 41, f-MSA 578" in app.text
    assert "Each run stops when a step is under 0.0001." in app.text
    assert "The paper's Figures 15 and 16" in app.text
    assert "c-SRAM 34," in app.set("c-SRAM γ", 0.2).text
    assert "Last step sizes" in app.choose("Show", "Step size (1/β)").text


@pytest.mark.parametrize(
    ("tab", "fold", "words"),
    [
        ("Step parameters", "Iterations for each η and γ", "c-SRAM is quickest at"),
        ("Demand", "Iterations as demand grows", "from the lowest demand to the highest"),
    ],
)
def test_a_study_opens_by_its_fold_or_by_its_released_link(open_app, tab, fold, words):
    app = open_app("convergence?convergence.cap=100")
    assert words not in app.text
    assert words in app.open(fold).text
    assert words in app.reload().text
    assert words in open_app(f"convergence?convergence.cap=100&convergence.tab={tab}").text
