title: Power allocation for an energy-harvesting relay link
author: the ehlib contributors
only_build_toc_files: true

# The coursework's sources hold model answers, so they must never be read into the site.
# live/runtime.py publishes live-worker.js, in a folder of its own.
exclude_patterns: [".*", book/assignments, tools, build, notebooks, tests, docs, live-worker.js]

execute:
  execute_notebooks: force
  timeout: 300
  show_tb: true
  stderr_output: remove-warn

parse:
  # Only what JupyterLab understands too.
  myst_enable_extensions: [dollarmath]

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.githubpages
    - sphinx.ext.napoleon
    - ehbook.site.textbook
    - ehbook.site.live
    - ehbook.site.handouts
    - ehbook.site.slides
  config:
    language: en
    numfig: false
    use_jupyterbook_latex: false
    myst_heading_anchors: 4
    nb_merge_streams: true
    nb_render_markdown_format: myst  # so that formulas in a Markdown output are typeset
    html_static_path:  # the site has all their files side by side, in _static
      - tools/ehbook/site/static/answers
      - tools/ehbook/site/static/cells
      - tools/ehbook/site/static/explorers
      - tools/ehbook/site/static/homework
      - tools/ehbook/site/static/reading
      - tools/ehbook/site/static/runtime
      - tools/ehbook/site/static/slides
      - tools/ehbook/site/static/work
    html_favicon: tools/ehbook/site/static/reading/icon.svg
    html_css_files: [textbook.css]
    html_js_files: [textbook.js, previews.js, [formulas.js, {defer: defer}], [place.js, {defer: defer}]]
    copybutton_exclude: .linenos, .gp, .go  # copy an example without its prompts and output
    html_show_copyright: false
    html_theme_options:
      home_page_in_toc: false  # the title above the contents leads there
      search_bar_text: Search the book
      use_fullscreen_button: false
    mathjax3_config:
      startup: {typeset: false}  # formulas.js does that, as each formula is needed
      chtml: {matchFontHeight: false}
      # Readers' own formulas are typeset too, and may come from any file: no links, no styles.
      loader: {load: [ui/safe]}
      options:
        safeOptions:
          allow: {URLs: none, classes: none, cssIDs: none, styles: none}
    # Widgets are dead in static HTML, and their scripts come from a CDN.
    nb_ipywidgets_js: {}
    nb_mime_priority_overrides: [[html, application/vnd.jupyter.widget-view+json, null]]
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_google_docstring: false
    napoleon_use_ivar: true
    napoleon_use_param: false
    napoleon_use_rtype: false
