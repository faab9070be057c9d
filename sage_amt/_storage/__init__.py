"""Data on disk that runs no code when it is read: what checkpoints and archives are made of."""
