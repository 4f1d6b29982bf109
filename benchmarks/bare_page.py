"""The least that a Streamlit page with a slider and a chart can do."""

import plotly.graph_objects as go
import streamlit as st

st.title("Bare")
power = st.sidebar.slider("Power (θ)", 0.0, 3.0, 1.0)
st.plotly_chart(go.Figure(go.Scatter(y=[x**power for x in range(20)])), key="chart")
