"""The dashboard's shared parts: the only subpackage that imports Streamlit."""
