"""The `hsbqr` command's entry point."""

import gc


def run() -> None:
    # Importing pandas and Numba makes many lasting objects. Scanning them, then and at exit, is wasted time.
    gc.set_threshold(200_000)
    from hsbqr_core.cli.main import main

    try:
        main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    run()
