# Choosing settings for an accuracy, and judging given ones.
vlaskew_add_folder()
