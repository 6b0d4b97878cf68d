"""Trees, textures and built-in trails, all made by the scripts in `tools/`."""

TREE_BOX = (10.0, 16.0)
"""Width and height in metres that hold any tree, and that each picture in `far_trees.png` covers."""
