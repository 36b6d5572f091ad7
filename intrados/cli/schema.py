"""`intrados schema`"""

import json

import typer


def schema() -> None:
    """Print the model file's JSON Schema, with which an editor completes and checks keys."""
    from intrados.model.json_schema import json_schema

    typer.echo(json.dumps(json_schema(), indent=2))
