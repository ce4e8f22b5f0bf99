"""The dashboard's entry: `streamlit run app.py`. It opens on the Timetable page."""

import streamlit as st

st.switch_page("pages/timetable.py", query_params=st.query_params.to_dict())
