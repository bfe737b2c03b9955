defaults:
  tls:
    mode: off # error: Use one of: strict, first_use, insecure.
