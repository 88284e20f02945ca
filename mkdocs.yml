# The manual as a searchable site: `mkdocs serve`, or `mkdocs build` to write it to site/.
site_name: owsim
site_description: Simulation of operation and maintenance for offshore wind farms
strict: true
use_directory_urls: false  # so that the built pages also open from a disk
hooks: [docs/hooks.py]
watch: [README.md, CHANGELOG.md]
exclude_docs: |
  *.py
  __pycache__/
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the pages fetch nothing from other hosts
  icon: {logo: material/wind-turbine}
  palette: {primary: blue grey}
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # The anchors that a repository's own viewer makes, so that one link serves both.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

plugins:
  - search:
      separator: '[\s\-_.,:/()]+'  # "hs" finds max_hs_m
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: null
            filters: ["!^_"]
            heading_level: 2
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false

nav:
  - Overview: README.md
  - Tutorial: tutorial.md
  - How-to:
      - how-to/how-many-ctvs.md
      - how-to/ctv-or-sov.md
      - how-to/jack-up.md
      - how-to/sharing.md
      - how-to/own-policy.md
      - how-to/monitoring.md
      - how-to/service-agreement.md
      - how-to/framework.md
      - how-to/retrofit.md
      - how-to/extend.md
      - how-to/fmeca.md
      - how-to/drivetrain.md
      - how-to/budget.md
      - how-to/outlook.md
      - how-to/bad-month.md
      - how-to/own-site.md
      - how-to/own-log.md
      - how-to/calibration.md
      - how-to/running.md
      - how-to/new-vessel.md
      - notebooks/README.md
  - Reference:
      - reference/scenarios.md
      - reference/scenario-reference.md
      - reference/clusters.md
      - reference/workbook.md
      - reference/policies.md
      - reference/commands.md
      - reference/python.md
      - reference/api.md
      - reference/results.md
      - reference/trace.md
      - reference/money.md
      - reference/studies.md
      - reference/weather-records.md
      - reference/reliability-data.md
      - reference/windio.md
      - reference/files.md
      - reference/limits.md
      - reference/glossary.md
  - Background:
      - background/dispatch.md
      - background/failures.md
      - background/climate.md
      - background/validation.md
      - background/wombat.md
      - background/performance.md
      - background/architecture.md
  - Releases:
      - CHANGELOG.md
      - upgrading.md
