"""Opens the window, or runs a command. Worker processes import this file again, so it imports late."""

import multiprocessing
import sys
from pathlib import Path


def main() -> int:
    multiprocessing.freeze_support()
    from engine import cli

    arguments = sys.argv[1:]
    if not cli.asks_for_window(arguments):
        return cli.run(arguments)

    from gui.display import find_obstacle

    file = Path(arguments[0]) if arguments else None
    if obstacle := find_obstacle():
        return cli.run_without_window(obstacle, file)

    from gui import app

    return app.run(file)


if __name__ == "__main__":
    sys.exit(main())
