targets:
  - address: 192.0.2.5
  - name: node2 # error: targets[1]: "address" is missing. Add it.
