"""Pure functions from results to Plotly figures. Nothing here imports Streamlit."""
