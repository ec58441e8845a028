format: jb-book
root: welcome
chapters:
  - file: 07_least_squares
  - file: homework
