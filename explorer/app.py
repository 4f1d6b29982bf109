"""The script that Streamlit runs for every redraw."""

import streamlit as st

from explorer import navigation, session
from explorer.words import plain
from solver_core import TransitError

st.set_page_config(page_title="Transit Explorer", page_icon="🚌", layout="wide")
chosen = st.navigation([navigation.page(name) for name in navigation.TITLES], position="top")
session.follow_url()
notice = st.empty()
if problem := session.current().problem:
    notice.error(plain(problem))
try:
    chosen.run()
except TransitError as error:
    st.error(plain(error))
