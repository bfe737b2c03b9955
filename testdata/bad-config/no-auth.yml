auths:
  dell: { username: monitor, password: hunter2 }
targets:
  - address: 192.0.2.5 # error: Set auth here or under defaults.
