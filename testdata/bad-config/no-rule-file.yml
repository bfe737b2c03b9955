defaults:
  rules: [builtin, nowhere.yml] # error: nowhere.yml: no such file or folder. Check the path.
