defaults:
  excludes: ["/Logs("] # error: not a regular expression in RE2 syntax
