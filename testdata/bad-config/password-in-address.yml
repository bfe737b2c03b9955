targets:
  - address: https://root:hunter2@192.0.2.5 # error: must not hold a user name or a password
