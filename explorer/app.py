"""The script that Streamlit runs for every redraw."""

import gc
import sys
from pathlib import Path

import streamlit as st

# `streamlit run` puts only this folder on the path, and a hosting service does not install the project.
if str(Path(__file__).resolve().parents[1]) not in sys.path:
    sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from explorer import navigation
from explorer.common.controls import place
from explorer.common.controls.bound import guarded
from explorer.common.display import badges
from explorer.common.words import plain
from explorer.state import address, session
from solver_core import TransitError, prepare_kernels, shortage

st.set_page_config(page_title="Transit Explorer", page_icon="🚌", layout="wide")
name = navigation.name_of(st.navigation(navigation.menu(), position="top"))
navigation.arrive(name)
if name == navigation.PHONE:
    navigation.show(name)
    st.stop()

state = session.current()
address.prepare()

# One container, however much it holds, so that the page below keeps its place from one redraw to the next.
with st.container():
    if not prepare_kernels.cache_info().currsize:
        with st.spinner("Preparing the solver. The first start on a machine compiles it, which takes under a minute."):
            prepare_kernels()
        gc.freeze()  # the libraries stay for good, and each search of them for garbage stalls all visitors for 0.25 s
    address.follow(state)
    if name not in navigation.SHORTCUTS:  # these bring tabs of their own, which their page looks after
        state.turn_to(name)
    guarded(state.catch_up)()
    address.write(state)  # at once, so that a reload in a long solve comes back here
    place.messages(state)
    place.offer_last_project(state, name)
    badges.show(state, navigation.page_of(name))

try:
    navigation.show(name)
except TransitError as error:
    st.error(plain(error))
except (MemoryError, OSError) as error:
    if not shortage(error):
        raise
    st.error(shortage(error))

address.write(state)
state.notice = ""  # it has been on the page for one whole redraw
