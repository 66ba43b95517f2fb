"""Correct words that come with boxes and confidences, from an OCR engine or from markup.

It may import `choice`, `edit` and `document`.
"""
