"""Bytes on disk: safe writes, encodings, file signatures and the container of every model.

It imports only `errors`.
"""
