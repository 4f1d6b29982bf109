"""What the Map page draws. Nothing here imports Streamlit."""
