"""The command line: arguments in, results out. Each command imports its work when it runs."""
