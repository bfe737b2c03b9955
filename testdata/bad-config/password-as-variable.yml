auths:
  dell: { username: monitor, password_env: hunter2 } # error: is not set. Set it, or use password_file.
