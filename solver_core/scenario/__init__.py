"""Immutable, validated inputs: parameters, the network and its demand."""
