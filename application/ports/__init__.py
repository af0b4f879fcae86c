"""What the use cases need from the infrastructure, besides the store."""
