# Build with `likelab book`, which first adds the lessons, the manual and the API pages.
title: likelab
author: The likelab developers
copyright: "2026"
only_build_toc_files: true

execute:
  execute_notebooks: "off"  # likelab runs them itself, to draw the widgets' frames
  stderr_output: remove-warn

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

sphinx:
  local_extensions:
    likelab_site: _ext
  config:
    # Jupyter Book's own list, less what needs a server or a network.
    extensions:
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_comments
      - sphinx_external_toc
      - sphinx_design
      - sphinx_book_theme
      - sphinx.ext.autodoc
      - sphinx.ext.autosummary
      - sphinx.ext.napoleon
      - likelab_site
    language: en
    smartquotes_action: D  # dashes only: smart quotes would curl the primes in plain-text formulas
    use_jupyterbook_latex: false
    mathjax_path: mathjax/tex-svg-full.js
    mathjax3_config:
      options: {enableMenu: false}  # its items load more scripts
      svg: {fontCache: global}
    myst_heading_anchors: 4
    myst_dmath_double_inline: true
    html_copy_source: false
    html_domain_indices: false
    html_favicon: _static/icon.svg
    html_theme_options:
      home_page_in_toc: false  # the theme would write the title there as HTML
      navbar_persistent: []  # or a second search box gets a bar to itself
      navigation_with_keys: false  # the arrow keys belong to the sliders
      search_bar_text: Search the course
      use_download_button: false
      use_fullscreen_button: false
      logo: {text: likelab, image_light: _static/icon.svg, image_dark: _static/icon.svg, alt_text: ""}
    html_context: {default_mode: auto}
    default_role: py:obj
    add_module_names: false
    autosummary_generate: false
    autodoc_typehints: none
    autodoc_member_order: bysource
    autodoc_default_options: {members: true, inherited-members: "object, tuple, BaseException, Result"}
    napoleon_google_docstring: false
    napoleon_use_ivar: true
    toc_object_entries_show_parents: hide
    copybutton_exclude: .linenos, .gp, .go
