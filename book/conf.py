"""Sphinx's settings. tools/build_book.py copies this folder and writes the pages beside it."""

import lossmodels_edu

project = "Loss models"
html_title = "Loss models"
author = "The lossmodels_edu authors"
release = lossmodels_edu.__version__
language = "en"

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.mathjax",
    "sphinx.ext.viewcode",
    "book_docstrings",
    "book_search",
]
nitpicky = True

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_dmath_allow_labels = False
myst_heading_anchors = 6
smartquotes = False  # it would turn the -- of an option into a dash

add_module_names = False
autodoc_preserve_defaults = True
autodoc_typehints = "none"
toc_object_entries_show_parents = "hide"

# One file, with every TeX package and the letter shapes inside it, so nothing more is fetched.
mathjax_path = "mathjax.js"
mathjax3_config = {"options": {"enableMenu": False}, "svg": {"fontCache": "global"}}

html_theme = "furo"
html_static_path = ["_static"]
html_css_files = ["book.css"]
html_copy_source = False
html_show_copyright = False
html_theme_options = {
    "top_of_page_buttons": [],
    "light_css_variables": {
        "color-brand-primary": "#0072B2",
        "color-brand-content": "#0072B2",
        "color-brand-visited": "#0072B2",
    },
}
