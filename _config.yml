title: Newton's Method, Step by Step
author: the newtonkit authors
copyright: "2026"
only_build_toc_files: true

execute:
  execute_notebooks: force
  stderr_output: error
  timeout: 120

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

sphinx:
  extra_extensions:
    - sphinx_exercise
    - sphinx_proof
    - newtonkit.course.book.extension
  config:
    exercise_style: solution_follow_exercise
    html_copy_source: false
    html_context:
      default_mode: auto
    mathjax3_config:
      options:
        menuOptions:
          settings:
            inTabOrder: false  # or a hundred formulas stand between the keyboard and a slider
    myst_heading_anchors: 3
    nb_code_prompt_show: Show the code for this figure
    nb_code_prompt_hide: Hide the code
    nb_execution_show_tb: true
    html_theme_options:
      navbar_persistent: []
      use_download_button: false
      # Left and Right belong to the sliders.
      navigation_with_keys: false
      show_toc_level: 2
