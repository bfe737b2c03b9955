defaults:
  concurrency: 0 # error: must be 1 or more.
