"""The dashboard's entry: `streamlit run app.py`. It opens on the Timetable page.

Streamlit imports this file once to find the server, and then runs it for each visit.
"""

import streamlit as st

from strsp2.ui.server import lifespan, on_script_error

if __name__ == "__main__":
    st.switch_page("pages/timetable.py", query_params=st.query_params.to_dict())
else:
    app = st.App(__file__, lifespan=lifespan, on_script_error=on_script_error)
