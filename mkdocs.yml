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

nav:
  - Start: index.md
  - For planners: [planners.md, exports.md, rules.md, formats.md]
  - For researchers:
      [python.md, strategies.md, compare.md, extending.md, models.md, problem.md, annealing.md, benchmarks.md]
  - Reference: [reference/python.md, reference/plugins.md, reference/yaml.md, reference/commands.md, glossary.md]
  - The project: [code.md, changelog.md]
