# `likelab book` expands each glob to the pages not listed above it, and puts each lesson's
# exercises and the API pages under their chapters.
format: jb-book
root: index
parts:
  - caption: Fitting
    chapters:
      - glob: lessons/0[1-3]-*/lesson
  - caption: Checking
    chapters:
      - glob: lessons/0[4-6]-*/lesson
  - caption: Choosing
    chapters:
      - glob: lessons/0[7-9]-*/lesson
      - glob: lessons/1[01]-*/lesson
  - caption: Putting it together
    chapters:
      - glob: lessons/*/lesson
  - caption: Reference
    chapters:
      - file: which-test
      - file: notation
      - file: datasets/README
      - file: docs/simulation-tables
      - file: errata
      - file: bibliography
  - caption: Teaching
    chapters:
      - file: docs/install
      - file: docs/instructors
      - file: docs/exercises
      - file: docs/lessons
      - file: docs/isolation
  - caption: The library
    chapters:
      - file: docs/fitting
      - file: docs/your-own-data
      - file: docs/plots
      - file: docs/goodness-of-fit
      - file: docs/chi-square
      - file: docs/nested-models
      - file: docs/censoring-schemes
      - file: docs/tracking-intervals
      - file: docs/cox-test
      - file: docs/fbst
      - file: docs/simulation
      - file: api/index
  - caption: The project
    chapters:
      - glob: docs/*
