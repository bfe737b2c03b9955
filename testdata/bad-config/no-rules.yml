defaults:
  rules: [] # error: is empty. Fill it in, or remove it.
