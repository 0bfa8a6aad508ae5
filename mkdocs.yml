site_name: relaxfix
site_description: MIP-based heuristics for capacitated lot sizing
site_dir: build/manual
strict: true
use_directory_urls: false  # so that it opens from a disk
hooks: [docs/tools/hooks.py]
exclude_docs: tools/
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]

extra_css: [manual.css]
markdown_extensions:
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_section_style: list
            docstring_options: {warn_missing_types: false}
            filters: ["!^_", "^__call__$"]
            heading_level: 3
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false

nav:
  - Start: index.md
  - For planners: [planners.md, exports.md, rules.md, formats.md]
  - For researchers:
      [python.md, strategies.md, compare.md, extending.md, models.md, problem.md, annealing.md, benchmarks.md]
  - Reference: [reference/python.md, reference/plugins.md, reference/yaml.md, reference/commands.md, glossary.md]
  - The project: [code.md, changelog.md]
