"""Commands that say what there is to choose from."""

from immersive.cli import options
from immersive.cli.printing import print_json


def settings(as_json: options.AsJson = False) -> None:
    """List every setting, with its value on this station."""
    from immersive.cli.registry import setting_groups
    from immersive.cli.station import load_station
    from immersive.cli.station_file import station_path
    from immersive.settings import allowed_values

    values = load_station().values
    listed = {
        name: {"value": value, "meaning": declared.description, "allowed": allowed_values(declared)}
        for group in setting_groups()
        for (name, value), declared in zip(values.read(group), group.model_fields.values(), strict=True)
    }
    if as_json:
        print_json({"station_file": str(station_path()), "settings": listed})
        return
    for name, about in listed.items():
        value = "(not set)" if about["value"] in (None, "") else about["value"]
        print(f"{name} = {value}\n    {about['meaning']}: {about['allowed']}.")
    print(f"\nChange one with --set NAME=VALUE, or keep it in {station_path()}")


def outputs() -> None:
    """List the screens that --output can choose."""
    from immersive.render import screens

    print("\n".join(screens.describe_outputs(screens.outputs())) or "No screen was found.")
