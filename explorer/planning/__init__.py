"""The Your city journey: a folder for each page."""
