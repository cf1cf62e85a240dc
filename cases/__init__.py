"""Find OpenFOAM; write, start, watch and resume a case."""
