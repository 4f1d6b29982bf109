"""The command and the app."""
