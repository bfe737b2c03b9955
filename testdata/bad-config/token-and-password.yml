auths:
  dell: { username: monitor, password: hunter2, token: hunter2 } # error: give either a token, or a password
