"""Rigid-body and graph quantization."""
