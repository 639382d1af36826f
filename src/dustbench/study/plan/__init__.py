"""From the config to what each job runs, and what its result depends on."""
