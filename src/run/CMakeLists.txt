# The loop that steps simulations and records them.
vlaskew_add_folder()
