"""The modelling behind `make_figures.py`. Figures face +x with z up, at any size: saving scales them."""
