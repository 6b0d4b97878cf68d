"""All Panda3D code: views draw an exercise's state, and displays own the cameras."""
