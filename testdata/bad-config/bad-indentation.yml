targets:
  - address: 192.0.2.5
   name: node1 # error: Check the indentation
