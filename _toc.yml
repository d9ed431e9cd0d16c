format: jb-book
root: chapters/index
parts:
  - caption: The paper
    chapters:
      - file: chapters/warehouse
      - file: chapters/primer
      - file: chapters/in-house
      - file: chapters/outsourced
      - file: chapters/exact
      - file: chapters/cost
      - file: chapters/replication
  - caption: Your own numbers
    chapters:
      - file: chapters/explorer
      - file: chapters/own-depot
  - caption: Beyond the paper
    chapters:
      - file: chapters/batches
      - file: chapters/waiting
      - file: chapters/budget
  - caption: To look up
    chapters:
      - file: chapters/teaching
      - file: chapters/glossary
      - file: chapters/reference
      - file: chapters/files
      - file: chapters/limits
      - file: chapters/contributing
      - file: chapters/bibliography
