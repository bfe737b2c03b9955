auths:
  dell: { username: monitor, password_file: nowhere } # error: nowhere: no such file or folder. Check the path.
