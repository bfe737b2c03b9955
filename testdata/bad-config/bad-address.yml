targets:
  - name: node1
    address: ftp://192.0.2.5 # error: Write it like 192.0.2.5
