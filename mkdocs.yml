site_name: Transit Explorer
site_description: Congested, logit-based transit assignment, for teachers and planners
strict: true
use_directory_urls: false # so that the site opens from a folder, with no server
exclude_docs: |
  *.py
  __pycache__/
validation:
  omitted_files: warn
  anchors: warn
hooks:
  - docs/supporting_names.py

theme:
  name: material
  font: false # fetch nothing from elsewhere
  features: [navigation.sections, navigation.footer, content.code.copy]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            members_order: source
            inherited_members: true
            filters: ["!^_"]
            show_signature_annotations: true
            separate_signature: true
            docstring_options:
              warn_missing_types: false

nav:
  - Home: index.md
  - How far to trust it: trust.md
  - Tutorials:
      - A first class: tutorials/first-class.md
      - A first plan: tutorials/first-plan.md
  - How to:
      - how-to/serve-a-class.md
      - how-to/play-the-game.md
      - how-to/teach-convergence.md
      - how-to/build-your-own.md
      - how-to/use-your-counts.md
      - how-to/bring-demand.md
      - how-to/bring-people.md
      - how-to/change-a-route.md
      - how-to/hand-on-your-work.md
      - how-to/use-the-library.md
  - Reference:
      - reference/app.md
      - reference/model.md
      - reference/paper.md
      - reference/feeds.md
      - reference/week.md
      - reference/counts.md
      - reference/demand.md
      - reference/people.md
      - reference/changes.md
      - reference/planning.md
      - reference/comparing.md
      - reference/exports.md
      - reference/projects.md
      - reference/scenario-format.md
      - reference/command.md
      - reference/links.md
      - reference/performance.md
      - reference/architecture.md
  - Python API:
      - reference/api/main.md
      - reference/api/supporting.md
