"""``python -m likelab`` is the ``likelab`` command."""

from likelab.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
