defaults:
  intervall: 30s # error: defaults.intervall: unknown key. Did you mean "interval"?
