"""Speed and memory against their targets: `python -m benchmarks` (docs/reference/performance.md)."""
