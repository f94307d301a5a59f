# How space is shared between ranks, and what they do together on the host. None of it needs MPI.
vlaskew_add_folder()
