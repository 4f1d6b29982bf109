"""The app's pages. Each is a module in `views` with a `show` function."""

from importlib import import_module

import streamlit as st
from streamlit.navigation.page import StreamlitPage

TITLES = {"explore": "Explore"}


def page(name: str) -> StreamlitPage:
    def show() -> None:
        import_module(f"explorer.views.{name}").show()

    return st.Page(show, title=TITLES[name], url_path=name.replace("_", "-"), default=name == "explore")
