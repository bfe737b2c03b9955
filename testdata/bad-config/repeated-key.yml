listen: ":9105"
listen: ":9106" # error: duplicated mapping key
