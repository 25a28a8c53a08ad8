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
  - caption: For students
    chapters:
      - file: docs/browser
      - file: docs/install
      - file: docs/students
      - file: which-test
      - file: glossary
      - file: notation
      - file: formulas
      - file: datasets/README
      - file: bibliography
  - caption: For instructors
    chapters:
      - file: docs/instructors
      - file: docs/marking
      - file: docs/jupyterhub
      - file: docs/submissions
      - file: docs/lms
      - file: docs/deadlines
      - file: docs/gradescope
      - file: docs/course-folder
      - file: docs/isolation
      - file: docs/exercises
      - file: docs/exams
      - file: docs/book
      - file: errata
      - file: docs/simulation-tables
  - caption: For users of the library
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
      - file: docs/calibration
      - file: docs/speed
      - file: api/index
  - caption: For contributors
    chapters:
      - file: docs/contributing
      - file: docs/lessons
      - glob: docs/*
