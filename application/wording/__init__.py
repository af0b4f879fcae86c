"""The words for messages and results, in English and German."""
