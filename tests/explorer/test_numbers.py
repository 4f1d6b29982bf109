"""The one formatter."""

import doctest
import math

import pytest

from explorer.common import numbers


def test_the_examples_hold():
    failed, tried = doctest.testmod(numbers)
    assert tried and not failed


@pytest.mark.parametrize(("value", "shown"), [(420_291.4, "420,000"), (999.7, "1,000"), (12.34, "12.3"), (0, "0.0")])
def test_three_figures_at_most(value, shown):
    assert numbers.rounded(value, decimals=1) == shown


@pytest.mark.parametrize(
    ("value", "currency", "shown"),
    [
        (63_107_630, "$", "$63.1M"),
        (63_107_630, "USD", "USD 63.1M"),
        (-512_345, "HK$", "−HK$512,000"),
        (999_800, "", "1.00M"),
        (1_234_000_000, "", "1,230M"),
        (-0.2, "€", "€0"),
    ],
)
def test_money(value, currency, shown):
    assert numbers.money(value, currency) == shown


@pytest.mark.parametrize(
    ("value", "shown"), [(0.25, "0.25"), (12.0, "12"), (1 / 3, "0.3333"), (123456.7, "123,457"), (-1, "−1")]
)
def test_a_setting_reads_as_typed(value, shown):
    assert numbers.brief(value) == shown


def test_a_change_is_found_before_rounding():
    assert numbers.signed(10.51 - 10.49) == ""  # although 11 and 10 are shown
    assert numbers.signed(10.4 - 9.6) == "+1"  # although both are shown as 10
    assert numbers.signed(-0.012, numbers.points) == "−1 point"
    assert numbers.signed(0.1, zero="0") == "0"


def test_zero_has_no_sign_and_a_missing_value_no_digits():
    assert numbers.tenths(-0.01) == "0.0"
    for form in (numbers.whole, numbers.rounded, numbers.brief, numbers.percent, numbers.signed, numbers.headway):
        assert form(math.nan) == numbers.MISSING
