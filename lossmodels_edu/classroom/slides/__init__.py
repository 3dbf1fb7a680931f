"""The chapters as slides: live in JupyterLab (labextension/), or as static decks."""
