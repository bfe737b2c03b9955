defaults:
  excludes:
    - /Logs
    - "" # error: defaults.excludes[1]: is empty.
