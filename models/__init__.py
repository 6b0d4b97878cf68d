"""Trees, textures and built-in trails, all made by the scripts in `tools/`."""
