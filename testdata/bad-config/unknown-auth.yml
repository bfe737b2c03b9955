auths:
  dell: { username: monitor, password: hunter2 }
defaults:
  auth: del # error: Did you mean "dell"?
