"""The command and the app."""

import os

# The solver has its own threads. Those of the linear algebra only spin against them, worst on a busy server.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
