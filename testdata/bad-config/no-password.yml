auths:
  dell: { username: monitor } # error: needs a username with one of password, password_file and password_env
