"""Operations on chains, carried to homology: rings, pairings, Bocksteins and Steenrod squares."""
