auths:
  dell: { username: monitor, password: hunter2, password_env: BMC } # error: give only one of password,
