# `likelab book` puts the syllabus's lessons before these parts, the API pages under their chapter,
# and any other page of docs/ at the end.
format: jb-book
root: index
parts:
  - caption: For students
    chapters:
      - file: docs/browser
      - file: docs/install
      - file: docs/elsewhere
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
      - file: docs/your-own-course
      - file: docs/marking
      - file: docs/jupyterhub
      - file: docs/submissions
      - file: docs/lms
      - file: docs/deadlines
      - file: docs/gradescope
      - file: docs/course-folder
      - file: docs/isolation
      - file: docs/exercises
      - file: docs/slides
      - file: docs/exams
      - file: docs/book
      - file: errata
      - file: simulation-tables
  - caption: For users of the library
    chapters:
      - file: docs/fitting
      - file: docs/your-own-likelihood
      - file: docs/your-own-data
      - file: docs/report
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
