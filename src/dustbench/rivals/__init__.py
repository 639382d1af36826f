"""Methods from outside: plug-ins, their processes, and the check that they are exact."""
