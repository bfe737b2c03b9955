auths:
  dell:
    password: *hunter2 # error: Put the value in quotes.
