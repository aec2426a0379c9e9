"""``python -m pyactuar``."""

from pyactuar.cli import main

if __name__ == "__main__":
    main()
