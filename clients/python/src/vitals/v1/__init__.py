"""The messages of the API. generate.sh makes them from proto/vitals/v1."""
