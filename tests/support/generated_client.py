"""A Python client that OpenAPI Generator makes from a server's document."""

import importlib
import shutil
import subprocess
import sys
from contextlib import contextmanager
from importlib.metadata import distribution

import httpx
import pytest

PACKAGE = "generated_client"
_ONLY_CODE = "apis,models,supportingFiles,apiTests=false,modelTests=false,apiDocs=false,modelDocs=false"


@contextmanager
def generated_client(url, folder):
    """Yield the generated package."""
    if not shutil.which("java"):
        pytest.skip("needs a JDK, which .ci/run installs")
    jar = distribution("openapi-generator-cli").locate_file("openapi_generator_cli/openapi-generator.jar")
    document = folder / "openapi.json"
    document.write_bytes(httpx.get(f"{url}/openapi.json", trust_env=False, timeout=120).content)
    java = ["java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-jar", jar]
    options = ["-g", "python", "-i", document, "-o", folder, "--package-name", PACKAGE, "--global-property", _ONLY_CODE]
    done = subprocess.run([*java, "generate", *options], capture_output=True, text=True, timeout=600, check=False)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    sys.path.append(str(folder))
    try:
        yield importlib.import_module(PACKAGE)
    finally:
        sys.path.remove(str(folder))
