"""Which column plays which role: from the options, else from its name and its contents."""
