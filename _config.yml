title: Spares for a repair depot
author: The wfrlib maintainers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, node_modules, ".*", "**.ipynb_checkpoints"]
bibtex_bibfiles: [chapters/references.bib]

# For `jupyter-book build .`; `wfrlib build` runs the chapters through papermill.
execute:
  execute_notebooks: force
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - sphinx_exercise
    - wfrtools._builder.sphinx_extension
  config:
    autodoc_typehints: none
    bibtex_reference_style: author_year
    html_show_search_summary: false # browsers refuse to fetch it from a local file
    myst_heading_anchors: 3
    napoleon_use_ivar: true
    napoleon_use_param: false
    napoleon_use_rtype: false
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    nb_render_markdown_format: myst # so that a computed sentence can hold maths
    nitpick_ignore_regex: [["py:.*", "(?!wfrlib).*"]]
    smartquotes: false # they would rewrite a scenario's title
