"""The example tariffs and their data, which `waermekonto demo` loads."""
