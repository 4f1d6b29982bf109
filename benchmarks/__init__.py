"""Speed and memory against their targets: `python -m benchmarks` (docs/performance.md)."""
