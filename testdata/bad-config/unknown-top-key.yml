listen: ":9105"
hosts: [192.0.2.5] # error: hosts: unknown key. Use one of: listen, admin,
