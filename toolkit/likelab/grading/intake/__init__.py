"""From a download to one notebook a student: archives, names, attempts and the class list."""
