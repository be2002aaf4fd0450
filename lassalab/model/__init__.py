"""From a model file to an immutable `Model` and the programs derived from its flows."""
