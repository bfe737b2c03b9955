defaults:
  expand: maybe # error: must be true or false.
