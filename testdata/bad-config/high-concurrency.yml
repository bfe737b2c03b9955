defaults:
  concurrency: 100 # error: must be 32 or less.
