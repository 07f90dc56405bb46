"""The flags for the rules of a whole day. They also change a saved instance."""

from typing import Annotated

import typer

Balance = Annotated[str | None, typer.Option(metavar="stops|hours", help="Give the vehicles even shares of these.")]
Late = Annotated[
    float | None, typer.Option(metavar="MIN", help="How late a stop may be, if it has a window and no late_min.")
]
LateCost = Annotated[
    float | None,
    typer.Option(metavar="PER_HOUR", help="The price of lateness. With none, a stop is late only to save a stop."),
]
Traffic = Annotated[float | None, typer.Option(metavar="FACTOR", help="Multiply every travel time, as by 1.2.")]
Margin = Annotated[
    float | None, typer.Option(metavar="MIN", help="The time to keep in hand before a window closes. By default 15.")
]
IgnoreHours = Annotated[
    bool, typer.Option("--ignore-hours", help="Save the last per cent of energy, however long it keeps drivers out.")
]
Now = Annotated[
    str | None, typer.Option(metavar="HH:MM", help="Plan the rest of the day again, from the plan that the list holds.")
]
OutOfService = Annotated[
    list[str] | None, typer.Option(metavar="ID", help="A vehicle that drives no further after --now. Repeatable.")
]
