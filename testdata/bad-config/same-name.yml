targets:
  - { name: node1, address: 192.0.2.5 }
  - { name: node1, address: 192.0.2.6 } # error: Give each its own name.
