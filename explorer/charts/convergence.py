"""How runs approach the equilibrium."""

from explorer.charts.style import FAINT, WHAT_IF, Chart, axis, figure, line, log_axis
from explorer.words import METHOD_LABELS
from solver_core import Equilibrium


def one_run(result: Equilibrium) -> Chart:
    history, tolerance, method = (result.convergence, result.options.tolerance, METHOD_LABELS[result.options.method])
    traces = [
        line(
            history.iteration, history.residual, method, WHAT_IF, mode="lines+markers" if len(history) < 60 else "lines"
        ),
        line([0, len(history) + 1], [tolerance] * 2, "Tolerance", FAINT, "dot"),
    ]
    outcome = "converged" if result.converged else "did not converge"
    sentence = f"{method} {outcome} in {result.iterations:,} iterations: the residual is {result.residual:.2g} minutes."
    drawn = figure(traces, xaxis=axis("Iteration (loadings)"), yaxis=log_axis("Residual, minutes"))
    return Chart(drawn, sentence, lambda: history)
