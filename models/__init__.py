"""Plants, textures and built-in trails, made by the scripts in tools/."""
