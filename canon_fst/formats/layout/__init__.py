"""OCR formats: `page`, `alto` and `hocr`, which all arrange text in `blocks`."""
