# Claims, and the runs that check them.
vlaskew_add_folder()
