"""What the answers to all questions share: record, certificate, summary and page."""
