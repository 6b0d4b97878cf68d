"""The editor's panels and dialogs, in Dear ImGui."""
