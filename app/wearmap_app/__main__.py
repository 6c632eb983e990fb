"""`python -m wearmap_app` is `wearmap`."""

from wearmap_app.cli.main import main

if __name__ == "__main__":
    main()
