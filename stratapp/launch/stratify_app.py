"""What `stratify` has Streamlit run: imported once for the server, and run for each page."""

import streamlit as st

from stratapp.launch.server import prepare_server
from stratapp.launch.upkeep import upkeep

if __name__ == "__main__":
    from stratapp.ui.shell import main

    main()
else:
    app = st.App(__file__, middleware=prepare_server(), lifespan=upkeep)
