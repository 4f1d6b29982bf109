"""The streets that lines follow, for drawing and export. No result depends on them."""
