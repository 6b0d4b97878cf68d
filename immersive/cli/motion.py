"""`immersive motion`: recordings of movement."""

import typer

app = typer.Typer(help="Look at, measure and make recordings of movement.")
