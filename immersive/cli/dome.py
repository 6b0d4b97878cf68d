"""`immersive dome`: setting up a dome."""

import typer

from immersive.cli import options
from immersive.cli.printing import print_json
from immersive.files.saving import check_writable

app = typer.Typer(help="Set up a dome.")


@app.command()
def grid(
    assignments: options.Assignments = None,
    as_json: options.AsJson = False,
    display: options.DisplayName = "dome",
    warp: options.Warp = None,
    quality: options.QualityName = None,
    size: options.Size = None,
    fullscreen: options.Fullscreen = None,
    output: options.Output = None,
    offscreen: options.Offscreen = False,
    screenshot: options.Screenshot = None,
) -> None:
    """Show a test pattern until Esc is pressed. With --screenshot, save one frame and exit."""
    from immersive.cli.showing import default_picture, opened_display, save_picture
    from immersive.cli.station import load_station, one_of
    from immersive.render.presenter import arrange, show_until_closed
    from immersive.render.views.dome_grid import DomeGrid

    one_of(("dome", "monitor"), display, "--display")
    station = load_station(
        assignments,
        display=display,
        warp=warp,
        quality=quality,
        size=size,
        fullscreen=fullscreen,
        output=output,
    )
    if screenshot:
        check_writable(screenshot, (".png",))
    with opened_display(station, offscreen) as dome:
        view = DomeGrid(dome.stage)
        if screenshot or not dome.stage.on_screen:
            screenshot = (screenshot or default_picture("grid")).resolve()
            arrange(view, dome)
            save_picture(dome.stage.draw_picture(), screenshot)
        else:
            show_until_closed(view, dome)
    if as_json:
        print_json({"picture": str(screenshot)} if screenshot else {})
    elif screenshot:
        print(f"The picture is in {screenshot}")
