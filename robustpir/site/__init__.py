"""The course as static files: a book made by Sphinx, and JupyterLite to run its lessons in the browser."""
