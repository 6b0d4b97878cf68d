"""Finding a sequence whose transitions add up to given totals. It knows nothing of bodies or games."""
