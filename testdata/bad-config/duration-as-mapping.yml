defaults:
  timeout: { seconds: 5 } # error: defaults.timeout: must be a single value.
