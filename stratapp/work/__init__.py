"""What a visitor works on, free of Streamlit: the analysis as a value, and the one place where it changes."""
