"""Reading and writing files, all on top of one tolerant table reader."""
