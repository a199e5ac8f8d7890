site_name: timbertruss
site_description: Analysis, design and system reliability of timber trusses with dowelled steel-to-timber connections
copyright: © 2026 the timbertruss contributors. MIT licence.
use_directory_urls: false  # so that the site also opens from a folder, without a server
exclude_docs: |
  *.py
  __pycache__/

theme:
  name: material
  font: false  # the site loads nothing from the network
  palette:
    primary: brown
    accent: deep orange
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - search.highlight
extra_css:
  - style.css

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - admonition
  - tables
  - toc:
      permalink: true
      toc_depth: 3
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.snippets:
      base_path: !relative $config_dir
      check_paths: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: google
            docstring_options:
              warn_missing_types: false
            docstring_section_style: list
            filters: ["!^_", "!^model_config$"]
            heading_level: 3
            inherited_members: true
            line_length: 100
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_root_full_path: true
            show_source: false
watch:
  - timbertruss

nav:
  - Home: index.md
  - Using it:
      - Tutorial: tutorial.md
      - Model file: model-file.md
      - Commands: commands.md
      - Python API: python-api.md
      - The page in the browser: page.md
      - HTTP API: http-api.md
      - Report and plots: report.md
      - Shop files: shop.md
      - Other file formats: exchange.md
      - Studies: studies.md
  - Analysis and design:
      - Theory: theory.md
      - Choosing a dowel law: dowel-laws.md
      - Design codes: design-codes.md
      - National annexes: annexes.md
      - Timber grades: timber.md
      - Buckling and bracing: stability.md
      - Steel members: steel.md
      - Slack members and lifting: one-way.md
      - The geometry of a joint: joints.md
      - Supports: supports.md
      - Imposed deformations: imposed-deformations.md
      - Loads from the site: loads.md
      - Fire: fire.md
      - Robustness: robustness.md
      - Sizing: sizing.md
      - Letting sizing choose: choosing.md
  - Reliability:
      - Of a structure: reliability.md
      - Methods: reliability-methods.md
      - Sizing to a target: target-beta.md
      - Over a life: lifetime.md
      - Load duration: load-duration.md
      - Calibration: calibration.md
  - Evidence:
      - Validation: validation.md
      - The thesis' studies: thesis.md
      - Performance: performance.md
  - Building on it:
      - Extending: extending.md
      - Finite elements: fem.md
      - Development: development.md
  - Reference:
      - Glossary: glossary.md
      - API reference:
          - Overview: reference/index.md
          - Main functions: reference/main.md
          - Models: reference/model.md
          - Checking and sizing: reference/design.md
          - Design codes: reference/codes.md
          - Reliability: reference/reliability.md
          - Load duration: reference/duration.md
          - Calibration: reference/calibration.md
          - Files: reference/exchange.md
          - Report and plots: reference/report.md
          - The server: reference/web.md
          - Extensions: reference/extend.md
          - Finite elements: reference/fem.md
      - Changelog: changelog.md
