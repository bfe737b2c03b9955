auths:
  dell: { username: monitor, password:hunter2: x } # error: Put a space after each colon
