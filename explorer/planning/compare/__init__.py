"""Compare: the alternatives beside the baseline, with the report and every export."""
