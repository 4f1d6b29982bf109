"""The parts of a project: its periods, their baselines, its alternatives and its costs. `project` joins them."""
