format: jb-book
root: book/index
parts:
  - caption: The problem
    chapters:
      - file: book/01-model
      - file: book/02-quick-start
  - caption: The paper’s solution
    chapters:
      - file: book/03-tools
      - file: book/04-reduction
      - file: book/05-equal-split
      - file: book/06-ramp
      - file: book/07-four-cases
  - caption: The true optimum
    chapters:
      - file: book/08-counterexamples
      - file: book/09-optimum
      - file: book/10-direct-link
      - file: book/11-experiments
  - caption: Towards real radios
    chapters:
      - file: book/12-real-units
      - file: book/13-beyond
      - file: book/14-fading
  - caption: Appendices
    chapters:
      - file: book/coursework
      - file: book/practice
      - file: book/notation
      - file: book/claims
      - file: book/fast-solver
      - file: book/api
      - file: book/references
