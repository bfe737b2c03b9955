admin:
  token: "" # error: admin.token: is empty. Fill it in, or remove it.
