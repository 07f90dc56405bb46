"""`python -m permqio`."""

from permqio.cli import main

if __name__ == "__main__":
    main()
