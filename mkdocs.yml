site_name: chordplugins
site_description: Chord recognition as Vamp plugins, a command line and a Python API
# Links name their files, so the site can be read straight from the disk.
use_directory_urls: false

nav:
  - Start here: index.md
  - Tasks:
      - Installing: installing.md
      - Sonic Visualiser and Audacity: sonic-visualiser.md
      - The command line: command-line.md
      - Playing along in a browser: play-along.md
      - Correcting a chart: editing.md
      - Chords over the words: lyrics.md
      - Live chords: live.md
      - Charts for musicians: musicians.md
      - Beats, bars, key and form: rhythm.md
      - Scores, ChordPro, MIDI and pictures: exports.md
      - Python: python.md
      - Scripting Vamp hosts: vamp.md
      - Evaluation: evaluation.md
      - Training: training.md
  - Reference:
      - Parameters and outputs: reference.md
      - Audio: audio.md
      - File formats: formats.md
      - Accuracy: accuracy.md
      - Speed: speed.md
      - Data: data.md
      - Credits: credits.md
      - API:
          - Analysis and plugins: api/index.md
          - Chords and keys: api/harmony.md
          - Charts: api/charts.md
          - Corrections: api/editing.md
          - Audio and files: api/files.md
          - Evaluation: api/evaluation.md
          - Features: api/features.md
          - Decoding: api/decoding.md
          - Training: api/training.md
  - Methods:
      - leadsheet: leadsheet.md
      - The five papers: papers.md
      - bello: bello.md
      - glazyrin: glazyrin.md
      - korzeniowski: korzeniowski.md
      - mauch: mauch.md
      - papadopoulos: papadopoulos.md
  - Contributing:
      - Adding a plugin: adding-a-plugin.md
      - Working on the project: development.md
      - Architecture: architecture.md
      - The host protocol: protocol.md

theme:
  name: material
  # Web fonts would be fetched from another host.
  font: false
  features: [navigation.footer, navigation.sections]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate

extra_css: [site.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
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
            docstring_style: numpy
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            separate_signature: false
            show_root_heading: true
            show_source: false
            show_symbol_type_heading: true

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
