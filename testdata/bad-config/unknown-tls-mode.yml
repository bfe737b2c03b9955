defaults:
  tls:
    mode: off # error: Use one of: strict, insecure.
