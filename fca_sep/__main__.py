"""``python -m fca_sep``."""

from fca_sep.cli.main import main

if __name__ == "__main__":
    main()
