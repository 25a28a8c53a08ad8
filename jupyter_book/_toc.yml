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
      - file: api/index
      - glob: docs/simulation-tables
      - file: differences
      - file: bibliography
  - caption: Manual
    chapters:
      - file: docs/install
      - glob: docs/fitting
      - glob: docs/*fi[lt]*
      - glob: docs/instructors
      - glob: docs/exercises
      - glob: docs/isolation
      - glob: docs/*
