"""``python -m rotplan``."""

from rotplan.cli import main

if __name__ == "__main__":
    main()
