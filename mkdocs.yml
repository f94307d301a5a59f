site_name: vlaskew
site_description: A kinetic plasma solver
site_dir: build-site
strict: true
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
extra_css: [site.css]
hooks: [.ci/manual.py]
markdown_extensions:
  - pymdownx.arithmatex: { generic: true, inline_syntax: [dollar], block_syntax: [] }
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Home: index.md
  - Start: [installing.md, tutorial.md, examples.md]
  - Use: [configuration.md, units.md, collisions.md, walls.md, resolution.md, long-steps.md, truncation.md, hybrid.md, boltzmann.md, running.md, scans.md, ranks.md, gpus.md, output.md, pictures.md, python.md]
  - Method: [method.md, dimensions.md, splitting.md, beyond-the-paper.md, verification.md, performance.md]
  - Contribute: [architecture.md, internals.md]
