"""The flags that say where work runs, shared by `batch` and `study`."""

from typing import Annotated

from wearmap_app.cli.groups import flag

Jobs = Annotated[int | None, flag("N", "How many processes to use; by default one per core.")]
Scheduler = Annotated[
    str | None, flag("ADDRESS", "Run on the Dask cluster there. Its workers must see the files.")
]
