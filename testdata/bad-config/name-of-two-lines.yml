targets:
  - address: 192.0.2.5
    name: "node\n1" # error: a name must be one line
