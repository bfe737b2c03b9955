targets:
  - 192.0.2.5 # error: targets[0]: must be a mapping
