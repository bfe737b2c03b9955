defaults:
  proxy: user:hunter2@proxy.example.com # error: must be a URL such as http://
