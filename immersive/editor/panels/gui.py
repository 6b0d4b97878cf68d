"""Dear ImGui on a stage, through panda3d-imgui."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import pyperclip
from imgui_bundle import imgui
from p3dimgui import ImGuiBackend
from panda3d.core import Camera, GraphicsWindow, NodePath, OrthographicLens, Texture

from immersive.render.engine.assets import shader
from immersive.render.engine.geometry import never_cull
from immersive.render.engine.stage import Stage

_MODIFIERS = ("control", "shift", "alt", "meta")


class Gui(ImGuiBackend):  # type: ignore[misc]
    """The panda3d-imgui backend, adapted to draw on a `Stage`.

    It has no hooks, so this replaces some of its private methods, and its version is pinned.

    The originals need a window and the task manager, and a shader that core profiles on Macs refuse.
    """

    def __init__(self, stage: Stage) -> None:
        self._stage, self._last_frame, self._clipboard = stage, time.perf_counter(), ""
        self._let_go: list[str] = []
        self._held: set[str] = set()
        self._commanding = False
        layer = NodePath("panels")
        super().__init__(stage.window, layer, "light")
        self.io.set_ini_filename("")
        self.io.mouse_double_click_time = 0.7  # s; clicks are timed by frames, which can be slow
        platform = imgui.get_platform_io()
        platform.platform_set_clipboard_text_fn, platform.platform_get_clipboard_text_fn = (
            self._copy,
            self._paste,
        )

        self.root.set_bin("unsorted", 0)
        never_cull(self.root)
        region = stage.window.make_display_region()
        region.set_sort(100)
        region.set_camera(layer.attach_new_node(Camera("panels", OrthographicLens())))
        stage.on_close.callback(self.cleanup)
        stage.on_close.callback(self.ignore_all)

    @contextmanager
    def frame(self) -> Iterator[None]:
        """Begins and then renders an ImGui frame. Call ImGui only inside it."""
        now = time.perf_counter()
        self.io.delta_time, self._last_frame = max(now - self._last_frame, 1e-4), now
        self.io.display_size = self._stage.size
        self.root.set_shader_input("window_size", self._stage.size)
        self._report_pointer()
        imgui.new_frame()
        if not self._held:
            self._release_modifiers()
        yield
        self._ImGuiBackend__renderFrame(SimpleNamespace(cont=None))
        for texture in self.textures.values():
            texture.set_format(Texture.F_rgba8)  # The backend asks for floats, which are slow to filter.

    def _report_pointer(self) -> None:
        if isinstance(self._stage.window, GraphicsWindow):
            pointer = self._stage.window.get_pointer(0)
            inside = pointer.get_in_window() or imgui.is_any_mouse_down()
            self.io.add_mouse_pos_event(
                *((pointer.get_x(), pointer.get_y()) if inside else (-imgui.FLT_MAX,) * 2)
            )

    def _ImGuiBackend__onButton(self, name: str, down: bool) -> None:
        self._report_pointer()  # First, or a click would land where the mouse was a frame ago.
        if name.endswith(("control", "meta")):
            self._commanding = down
        if down and self.io.want_text_input and not self._commanding and (len(name) == 1 or name == "space"):
            # Its letter comes by itself. ImGui takes a frame for each key, so typing would fall behind.
            return
        if not down and name.endswith(_MODIFIERS):
            # It waits for the other key, or in a quick Ctrl+Z it would count as never held.
            self._let_go.append(name)
            return
        if down:
            self._release_modifiers()
        if not name.endswith(_MODIFIERS):
            self._held = self._held | {name} if down else self._held - {name}
        super()._ImGuiBackend__onButton(name, down)

    def _release_modifiers(self) -> None:
        while self._let_go:
            super()._ImGuiBackend__onButton(self._let_go.pop(), False)

    def _ImGuiBackend__setupButton(self) -> None:
        if self._stage.on_screen:
            super()._ImGuiBackend__setupButton()

    def _ImGuiBackend__setupShader(self) -> None:
        self.root.set_shader(shader("gui", "text"))

    def _ImGuiBackend__setupFront(self) -> None:
        """Does nothing, since the theme loads the fonts."""

    def _ImGuiBackend__setupRender(self) -> None:
        """Does nothing, since `frame` does the drawing."""

    def _copy(self, _: object, text: str) -> None:
        self._clipboard = text
        with suppress(pyperclip.PyperclipException):
            pyperclip.copy(text)

    def _paste(self, _: object) -> str:
        """The clipboard's text. Without a system clipboard, it is what was last copied in the editor."""
        with suppress(pyperclip.PyperclipException):
            self._clipboard = pyperclip.paste()
        return self._clipboard
