"""The drawing and modelling behind `make_assets.py`."""
