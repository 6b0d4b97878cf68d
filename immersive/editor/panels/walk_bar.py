"""The controls of a walk inside the editor."""

from imgui_bundle import icons_fontawesome_6 as icons
from imgui_bundle import imgui

from immersive.editor.panels import theme
from immersive.editor.panels.commands import Commands
from immersive.editor.panels.theme import em
from immersive.editor.panels.widgets import button, floating
from immersive.session.loop import Session

_SPEED_STEP = 0.25  # m/s


def draw_walk_bar(commands: Commands, session: Session) -> None:
    size, keys, io = imgui.get_io().display_size, imgui.Key, imgui.get_io()

    def pressed(*wanted: imgui.Key, repeat: bool = False) -> bool:
        return not io.key_alt and any(imgui.is_key_pressed(key, repeat) for key in wanted)

    with floating("walk", (size.x / 2, size.y - em(1)), (0.5, 1)):
        back = f"{icons.ICON_FA_PEN}  Back to editing"
        if button(back, "Tab or Esc", fill=theme.GREEN) or pressed(keys.tab, keys.escape):
            commands.do(commands.toggle_walk)
        imgui.same_line()
        pause = f"{icons.ICON_FA_PLAY}  Go on" if session.paused else f"{icons.ICON_FA_PAUSE}  Pause"
        if button(f"{pause}###pause", "Space", not session.results, width=em(5.5)) or pressed(keys.space):
            session.toggle_pause()
        for name, hint, key, sign in (
            ("Slower", "Down", keys.down_arrow, -1),
            ("Faster", "Up", keys.up_arrow, 1),
        ):
            imgui.same_line()
            if button(name, hint, not session.results) or pressed(key, repeat=True):
                session.treadmill.change_speed(sign * _SPEED_STEP)
